import {
  add,
  addIdentity,
  compressFactor,
  type DenseMatrix,
  expm,
  hstack,
  matrixPower,
  maxNorm,
  MorError,
  oneNorm,
  scale,
  scaleRows,
  zeros,
} from '@mor/linalg';
import { nearestPowerOfTwo, rowSquares } from '@mor/linalg/internal';
import { gaussLegendre } from './quadrature.js';
import { gramianFactor } from './square-root.js';

/** `e^{At}`, or `A^t` in discrete time. An infinite t gives zero, the limit for a stable A. */
export function transition(A: DenseMatrix, time: number, discrete: boolean): DenseMatrix {
  if (time === Infinity) return zeros(A.rows, A.rows);
  return discrete ? matrixPower(A, time) : expm(scale(A, time));
}

/**
 * Z with `Z Zᵀ = ∫ e^{At} B Bᵀ e^{Aᵀt} dt` over a normalised window, or the sum of `A^k B Bᵀ Aᵀ^k` over
 * `[n1, n2)`. The factor of a short span is doubled until it covers the window: nothing is subtracted, and a
 * finite window allows any A.
 */
export function windowGramianFactor(
  A: DenseMatrix,
  B: DenseMatrix,
  [start, end]: readonly [number, number],
  discrete: boolean,
): DenseMatrix {
  const first = start === 0 ? B : requireInRange(transition(A, start, discrete).mmul(B));
  if (end === Infinity) return gramianFactor(A, first, discrete);
  return discrete ? sumFactor(A, first, end - start) : integralFactor(A, first, end - start);
}

function sumFactor(A: DenseMatrix, B: DenseMatrix, steps: number): DenseMatrix {
  let [Z, power] = [B, A];
  const digits = [...steps.toString(2).slice(1)];
  digits.forEach((digit, k) => {
    Z = joined(Z, power.mmul(Z));
    if (digit === '1') Z = hstack(B, A.mmul(Z));
    if (k < digits.length - 1) power = digit === '1' ? A.mmul(power.mmul(power)) : power.mmul(power);
  });
  return requireInRange(Z);
}

function integralFactor(A: DenseMatrix, B: DenseMatrix, span: number): DenseMatrix {
  const doublings = Math.max(0, Math.ceil(Math.log2(4 * oneNorm(A) * span)));
  const step = span / 2 ** doublings;
  const X = scale(A, step);
  const series = [B];
  for (let k = 1; k <= 12; k++) series.push(scale(X.mmul(series[k - 1]), 1 / k));
  const { nodes, weights } = gaussLegendre(10);
  const samples = nodes.map((node, i) =>
    scale(
      series.reduceRight((sum, term) => add(term, sum, (node + 1) / 2)),
      Math.sqrt((weights[i] * step) / 2),
    ),
  );
  let Z = joined(...samples);
  // Squaring e^X − I, rather than e^X, keeps the digits of the slow modes.
  let change = expm1(X);
  for (let k = 0; k < doublings; k++) {
    if (k > 0) change = add(change.mmul(change), change, 2);
    const later = add(Z, change.mmul(Z));
    if (maxNorm(later) <= Number.EPSILON * maxNorm(Z)) break;
    Z = joined(Z, later);
  }
  return Z;
}

/** `e^X − I` for `‖X‖ ≤ 1/4`: twelve Taylor terms, three at a time. */
function expm1(X: DenseMatrix): DenseMatrix {
  const square = X.mmul(X);
  const cube = square.mmul(X);
  let sum: DenseMatrix | undefined;
  for (let k = 9; k >= 0; k -= 3) {
    const rest = sum ? cube.mmul(addIdentity(sum, 1)) : cube;
    sum = scale(add(X, add(square, rest, 1 / (k + 3)), 1 / (k + 2)), 1 / (k + 1));
  }
  return sum ?? X;
}

function joined(...factors: DenseMatrix[]): DenseMatrix {
  const Z = requireInRange(hstack(...factors));
  // With rows of one size, what is cut off is rounding in every state, whatever its unit.
  const sizes = rowSquares(Z).map((square) => nearestPowerOfTwo(Math.sqrt(square)));
  return scaleRows(
    compressFactor(
      scaleRows(
        Z,
        sizes.map((size) => 1 / size),
      ),
      Number.EPSILON,
    ),
    sizes,
  );
}

function requireInRange(Z: DenseMatrix): DenseMatrix {
  if (maxNorm(Z) < 1e150) return Z;
  throw new MorError(
    'overflow',
    'The response grows beyond the range of a double within the window. Shorten the window.',
  );
}
