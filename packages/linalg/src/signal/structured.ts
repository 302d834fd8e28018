// Block Hankel and block Toeplitz matrices, applied with one FFT per input and per output channel.
import { MorError } from '../errors.js';
import { fftSize } from './fft.js';
import type { MatrixOperator } from './operator.js';
import { addSpectralProduct, loadSpectrum, storeSequence } from './spectrum.js';

/**
 * Matrices h_0, h_1, … of one size, one after the other: entry (i, j) of h_k is
 * `data[i + rows * (j + columns * k)]`. So `data` is also the column-major storage of [h_0, h_1, …].
 */
export interface MatrixSequence {
  readonly rows: number;
  readonly columns: number;
  readonly data: Float64Array;
}

/** The number of matrices in the sequence. */
export function sequenceLength({ rows, columns, data }: MatrixSequence): number {
  return data.length / (rows * columns);
}

/** The block Hankel matrix H[i][j] = h_(i+j), zero past the end of the sequence. */
export function hankelOperator(
  sequence: MatrixSequence,
  blockRows: number = sequenceLength(sequence),
  blockColumns: number = blockRows,
): MatrixOperator {
  return spectralOperator(sequence, blockRows, blockColumns, blockRows + blockColumns - 1, true);
}

/**
 * The block Toeplitz matrix T[i][j] = h_(i−j), which filters `blockColumns` input samples and keeps
 * `blockRows` output samples, by default all. The spectrum of the filter is computed once.
 */
export function convolutionOperator(
  sequence: MatrixSequence,
  blockColumns: number,
  blockRows: number = blockColumns + sequenceLength(sequence) - 1,
): MatrixOperator {
  return spectralOperator(sequence, blockRows, blockColumns, blockRows, false);
}

function spectralOperator(
  sequence: MatrixSequence,
  blockRows: number,
  blockColumns: number,
  used: number,
  hankel: boolean,
): MatrixOperator {
  const { rows, columns } = sequence;
  const channels = rows * columns;
  const data = sequence.data.subarray(0, used * channels);
  const size = fftSize(hankel ? used : Math.max(blockRows, data.length / channels + blockColumns - 1));
  const spectra = Array.from({ length: channels }, (_, channel) =>
    loadSpectrum(new Float64Array(size), data, channel, channels),
  );
  const inputSpectra = Array.from({ length: Math.max(rows, columns) }, () => new Float64Array(size));
  const sum = new Float64Array(size);

  const product = (x: Float64Array, transposed: boolean): Float64Array => {
    const [inputs, outputs] = transposed ? [rows, columns] : [columns, rows];
    const [samplesIn, samplesOut] = transposed ? [blockRows, blockColumns] : [blockColumns, blockRows];
    if (x.length !== inputs * samplesIn) {
      throw new MorError(
        'dimension-mismatch',
        `The operator takes ${inputs * samplesIn} values, not ${x.length}.`,
      );
    }
    for (let j = 0; j < inputs; j++) loadSpectrum(inputSpectra[j], x, j, inputs);
    const y = new Float64Array(outputs * samplesOut);
    for (let i = 0; i < outputs; i++) {
      sum.fill(0);
      for (let j = 0; j < inputs; j++) {
        const filter = spectra[transposed ? j + rows * i : i + rows * j];
        addSpectralProduct(sum, filter, transposed && !hankel ? -1 : 1, inputSpectra[j], hankel ? -1 : 1);
      }
      storeSequence(sum, y, i, outputs);
    }
    return y;
  };
  return {
    rows: rows * blockRows,
    columns: columns * blockColumns,
    apply: (x) => product(x, false),
    applyTransposed: (x) => product(x, true),
  };
}
