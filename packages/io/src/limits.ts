import { MorError } from '@mor/linalg';
import { elementCount } from './values.js';

/** What a file may hold. Beyond these a reader refuses with `too-large`, before it allocates. */
export interface Limits {
  /** Bytes of a file, or of all files of a folder. */
  readonly fileBytes: number;
  /** Bytes of a text file. */
  readonly textBytes: number;
  /** Bytes that the compressed parts of a file inflate to, together. */
  readonly inflatedBytes: number;
  /** Stored numbers of a file, together; also the entries of a matrix that must be made dense. */
  readonly entries: number;
  /** Rows or columns of one array, sparse ones included. */
  readonly dimension: number;
  /** Variables, fields and cells of a file, together. */
  readonly values: number;
  /** Levels of structs, cells and lists. */
  readonly nesting: number;
  /** Files in a folder or an archive. */
  readonly files: number;
}

/** The limits of all readers. */
export const limits: Limits = Object.freeze({
  fileBytes: 2e9,
  textBytes: 5e8,
  inflatedBytes: 1e9,
  entries: 1.25e8,
  dimension: 2e7,
  values: 1e6,
  nesting: 32,
  files: 1000,
});

const units: Record<keyof Limits, string> = {
  fileBytes: 'bytes',
  textBytes: 'bytes of text',
  inflatedBytes: 'bytes once inflated',
  entries: 'numbers',
  dimension: 'rows or columns',
  values: 'variables, fields and cells',
  nesting: 'levels of nesting',
  files: 'files',
};

/** Throws if `amount` exceeds the limit. */
export function requireWithin(limit: keyof Limits, amount: number, subject: string = 'The file'): void {
  if (amount <= limits[limit]) return;
  const [found, allowed] = [amount, limits[limit]].map((count) => count.toLocaleString('en-US'));
  throw new MorError(
    'too-large',
    `${subject} has ${found} ${units[limit]}; the limit is ${allowed}. Save only the model, with large matrices as sparse ones.`,
  );
}

/** The running totals of one read, so that many parts cannot exceed together what one part may not. */
export class Budget {
  private readonly spent = { inflatedBytes: 0, entries: 0, values: 0 };

  spend(limit: 'inflatedBytes' | 'entries' | 'values', amount: number): void {
    requireWithin(limit, this.spent[limit] + amount);
    this.spent[limit] += amount;
  }

  /** Checks a declared shape, charges its elements and returns their number. */
  reserve(shape: readonly number[], limit: 'entries' | 'values' = 'entries'): number {
    requireValidShape(shape);
    this.spend(limit, elementCount(shape));
    return elementCount(shape);
  }
}

/** Throws unless a declared shape is made of whole numbers within the limits. */
export function requireValidShape(shape: readonly number[]): void {
  requireWithin('nesting', shape.length, 'An array');
  if (!shape.every((length) => Number.isInteger(length) && length >= 0)) {
    throw damaged(`it declares an array of size ${shape.join(' x ')}`);
  }
  requireWithin('dimension', Math.max(0, ...shape), 'An array');
}

/** The error for a file that contradicts its own format. */
export function damaged(cause: string, options?: ErrorOptions): MorError {
  return new MorError(
    'invalid-file',
    `The file is cut off or corrupt: ${cause}. Save or copy it again.`,
    options,
  );
}
