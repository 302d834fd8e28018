import { MorError } from '@mor/linalg';
import { denseStateLimit, type StateSpace, transferFunction } from '@mor/lti';
import { matrixShape } from '../values.js';
import type { Lookup } from './lookup.js';
import { denseMatrix, realMatrix } from './matrices.js';
import type { Found } from './scope.js';

/** The transfer function `num / den`, highest power first. */
export function polynomialModel(lookup: Lookup, sampleTime: number): StateSpace {
  const numerator = polynomialTable(lookup.require('num', 'numerator'));
  const denominators = polynomialTable(lookup.require('den', 'denominator'));
  const alpha = lookup.find('alpha');
  if (alpha) lookup.ignore(alpha, 'has no meaning beside num and den');
  const shared = denominators.flat().length === 1;
  const degrees = denominators.flat().reduce((sum, { length }) => sum + length - 1, 0);
  // One denominator needs its states once for each input, or once for each output.
  const states = degrees * (shared ? Math.min(numerator.length, numerator[0].length) : 1);
  if (states > denseStateLimit) {
    throw new MorError(
      'too-large',
      `The transfer function needs up to ${states} states; the limit is ${denseStateLimit}.`,
    );
  }
  return transferFunction({ numerator, denominator: shared ? denominators[0][0] : denominators, sampleTime });
}

/** Polynomials by output and input, from a vector, a matrix with a row for each output, cells or nested lists. */
function polynomialTable({ name, value }: Found): number[][][] {
  // Octave wraps each polynomial of a tf object in an object of its own.
  const wrapped = value.type === 'struct' ? value.elements[0]?.get('poly') : undefined;
  if (wrapped) return polynomialTable({ name, value: wrapped });
  if (value.type === 'cell' && value.elements.length > 0) {
    const [outputs] = matrixShape(value.shape);
    const entries = value.elements.map((element) => polynomialTable({ name, value: element }).flat());
    return Array.from({ length: outputs }, (_, i) => entries.filter((_, k) => k % outputs === i).flat());
  }
  if (value.type === 'dense' && value.shape.length === 3 && value.re.length > 0 && !value.im) {
    const [outputs, inputs, length] = value.shape;
    return Array.from({ length: outputs }, (_, i) =>
      Array.from({ length: inputs }, (_, j) =>
        Array.from({ length }, (_, k) => value.re[i + outputs * (j + inputs * k)]),
      ),
    );
  }
  const matrix = denseMatrix(realMatrix({ name, value }), name);
  return matrix.columns === 1 || matrix.size === 0
    ? [[[...matrix.data]]]
    : matrix.to2DArray().map((row) => [row]);
}
