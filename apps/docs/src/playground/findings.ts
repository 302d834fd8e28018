import type { Figure } from '@mor/plot';

/** What every playground shows of its result. */
export interface Findings {
  /** Values by their labels. */
  readonly facts: Readonly<Record<string, string>>;
  readonly warnings: readonly string[];
  readonly figures: readonly Figure[];
}

/** A number to three digits, with an exponent where that is shorter to read. */
export function brief(value: number): string {
  if (!Number.isFinite(value)) return String(value).replace('Infinity', '∞');
  const size = Math.abs(value);
  return size !== 0 && (size < 1e-3 || size >= 1e5)
    ? value.toExponential(2)
    : String(Number(value.toPrecision(3)));
}
