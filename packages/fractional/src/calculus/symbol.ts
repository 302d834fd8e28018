import { Complex, ComplexMatrix, type DenseMatrix, scale } from '@mor/linalg';
import { memoryCoefficients, memoryLength, type MemoryOptions } from './coefficients.js';

/** What a fractional operator multiplies a sinusoid by, as a function of its frequency from 0 up. */
export interface OperatorSymbol {
  readonly periodic: boolean;
  at(frequency: number): Complex;
  /** A bound on how far the symbol strays from `at(from)` between the two frequencies. */
  variation(from: number, to: number): number;
}

/**
 * In discrete time w(z) = z Σ cⱼ z⁻ʲ at z = exp(jθ) for 0 ≤ θ ≤ π, which is z (1 − 1/z)^α with full memory.
 * In continuous time (a sample time of 0), (jω)^α.
 */
export function operatorSymbol(
  alpha: number,
  sampleTime: number = 1,
  options: MemoryOptions = {},
): OperatorSymbol {
  if (sampleTime === 0) return derivativeSymbol(alpha);
  return memoryLength(options) === Infinity
    ? fullMemorySymbol(alpha)
    : finiteMemorySymbol(memoryCoefficients(alpha, options));
}

/** The symbol at any real frequency, by periodicity and conjugate symmetry. */
export function symbolAtFrequency(symbol: OperatorSymbol, frequency: number): Complex {
  const reduced = symbol.periodic
    ? frequency - 2 * Math.PI * Math.round(frequency / (2 * Math.PI))
    : frequency;
  return reduced < 0 ? Complex.conjugate(symbol.at(-reduced)) : symbol.at(reduced);
}

/** diag(w) − A. */
export function characteristicMatrix(A: DenseMatrix, w: readonly Complex[]): ComplexMatrix {
  const matrix = new ComplexMatrix(scale(A, -1));
  w.forEach((value, i) => matrix.set(i, i, Complex.add(matrix.get(i, i), value)));
  return matrix;
}

function derivativeSymbol(alpha: number): OperatorSymbol {
  return {
    periodic: false,
    at: (omega) => Complex.polar(omega ** alpha, (alpha * Math.PI) / 2),
    variation: (from, to) => to ** alpha - from ** alpha,
  };
}

// The polar form does not cancel near θ = 0, and its modulus and angle both rise with θ.
function fullMemorySymbol(alpha: number): OperatorSymbol {
  const modulus = (angle: number): number => (2 * Math.sin(angle / 2)) ** alpha;
  return {
    periodic: true,
    at: (angle) => Complex.polar(modulus(angle), angle + (alpha * (Math.PI - angle)) / 2),
    variation: (from, to) => modulus(to) - modulus(from) + modulus(to) * (1 - alpha / 2) * (to - from),
  };
}

function finiteMemorySymbol(coefficients: Float64Array): OperatorSymbol {
  // dw/dθ has the coefficients (1 − j) cⱼ. Their absolute sum bounds it everywhere; summation by parts
  // gives their total variation over sin(θ/2), which is far smaller for a long memory.
  let absoluteSum = 0;
  let totalVariation = 0;
  for (let j = 0, previous = 0; j <= coefficients.length; j++) {
    const term = j < coefficients.length ? (1 - j) * coefficients[j] : 0;
    absoluteSum += Math.abs(term);
    totalVariation += Math.abs(term - previous);
    previous = term;
  }
  return {
    periodic: true,
    at(angle) {
      const [cos, sin] = [Math.cos(angle), Math.sin(angle)];
      let [re, im] = [0, 0];
      for (let j = coefficients.length - 1; j >= 1; j--) {
        const next = re * cos + im * sin + coefficients[j];
        im = im * cos - re * sin;
        re = next;
      }
      return { re: re + cos, im: im + sin };
    },
    variation: (from, to) => (to - from) * Math.min(absoluteSum, totalVariation / (2 * Math.sin(from / 2))),
  };
}
