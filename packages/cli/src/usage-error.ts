/** A fault in the command line itself, which ends with exit code 2. */
export class UsageError extends Error {
  override readonly name = 'UsageError';
}
