/** A fault in the command line itself, which ends with exit code 2. */
export class UsageError extends Error {
  override readonly name = 'UsageError';
}

/** Refuses the first of these flags that is set: it would have no effect. */
export function refuseFlags(flags: Readonly<Record<string, unknown>>, reason: string): void {
  const idle = Object.keys(flags).find((name) => flags[name] !== undefined);
  if (idle) throw new UsageError(`--${idle} does not apply: ${reason}.`);
}
