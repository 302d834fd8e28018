import { best, type Measurement, type Timing } from './job.js';

/** A number to some significant digits, with an exponent only where it is very small or large. */
export function digits(value: number | undefined, count: number = 2): string {
  if (value === undefined) return '';
  if (value === 0 || !Number.isFinite(value)) return `${value}`;
  const rounded = Number(value.toPrecision(count));
  if (Math.abs(rounded) < 0.01 || Math.abs(rounded) >= 1e6) return value.toExponential(count - 1);
  return Math.abs(rounded) >= 10 ** (count - 1) ? value.toFixed(0) : value.toPrecision(count);
}

export function duration(seconds: number): string {
  const units = ['s', 'ms', 'µs', 'ns'];
  const step = Math.min(Math.max(Math.ceil(-Math.log10(seconds) / 3), 0), units.length - 1);
  return `${digits(seconds * 1000 ** step)} ${units[step]}`;
}

/** The time that counts, and the first call and the warm time where they differ from it by half or more. */
export function times(timing: Timing): string {
  const [first, counted, warm] = [timing.seconds[0], best(timing), Math.min(...timing.seconds)];
  const notes = [
    first >= 1.5 * counted && `first ${duration(first)}`,
    counted >= 1.5 * warm && `warm ${duration(warm)}`,
  ].filter(Boolean);
  return duration(counted) + (notes.length > 0 ? ` (${notes.join(', ')})` : '');
}

export function memory({ peakBytes }: Timing): string {
  return peakBytes === null ? '' : `${(peakBytes / 1e6).toFixed(0)} MB`;
}

/** The error, marked if the model is unstable. */
export function error({ error, stable }: Measurement, count?: number): string {
  return digits(error, count) + (stable === false ? ', unstable' : '');
}
