import { type ComplexMatrix, MorError } from '@mor/linalg';
import type { Band, RunOptions } from '@mor/lti';

/** Where to take a frequency response. With no option set, a grid spans the poles of the model. */
export interface ResponseOptions extends RunOptions {
  /** In rad/s. */
  readonly frequencies?: ArrayLike<number>;
  /** In place of `frequencies`: the ends of a logarithmic grid, to which the resonances within it are added. */
  readonly band?: Band;
  /** The size of that grid. Default: 100. */
  readonly count?: number;
}

/** A frequency response by direct solves on the matrices as given. */
export interface ModelResponse {
  /** In rad/s. */
  readonly frequencies: Float64Array;
  /** For each frequency, a matrix of outputs by inputs. */
  readonly values: readonly ComplexMatrix[];
  /** For each frequency, an estimate of the absolute error of that matrix, in the Frobenius norm. */
  readonly errors: readonly number[];
}

const DEFAULT_COUNT = 100;

/** The frequencies that the options list, or else the grid that they ask for. */
export function frequenciesOf(
  { frequencies, band, count }: ResponseOptions,
  grid: (options: { band?: Band; count: number }) => ArrayLike<number>,
): ArrayLike<number> {
  if (frequencies === undefined) return grid({ band, count: count ?? DEFAULT_COUNT });
  if (band === undefined && count === undefined) return frequencies;
  throw new MorError('invalid-argument', 'Give either the frequencies, or a band and a count, but not both.');
}
