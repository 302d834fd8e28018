import {
  add,
  Complex,
  type DenseMatrix,
  identity,
  resolventProducts,
  scale,
  schur,
  zeros,
} from '@mor/linalg';
import { axisPoles, gaussLegendre } from '@mor/lti/internal';

/** The poles of a quasi-triangular A as seen from the frequency axis. */
export function polesFromAxis(A: DenseMatrix, discrete: boolean): Complex[] {
  return axisPoles(schur(A, { basis: zeros(0, A.rows) }).eigenvalues, discrete);
}

/**
 * `S X` for the band operator S of a stable A, without forming S. The resolvent has no pole to
 * the right of the axis, so its integral over the band is taken round a square there: a few panels, however many
 * resonances the band holds.
 */
export function bandProduct(
  A: DenseMatrix,
  X: DenseMatrix,
  [low, high]: readonly [number, number],
  discrete: boolean,
): DenseMatrix {
  if (high === Infinity) return add(scale(X, 0.5), bandProduct(A, X, [0, low], discrete), -1);
  const width = high - low;
  const poles = polesFromAxis(A, discrete);
  /** Where the side of the square at this frequency is cut, finest at the axis. A real integrand adds nothing. */
  const corners = (frequency: number): Complex[] => {
    const cuts = [width];
    if (frequency > 0 && !(discrete && frequency === Math.PI)) {
      const distance = poles.reduce(
        (least, { re, im }) => Math.min(least, Math.hypot(re, im - frequency)),
        Infinity,
      );
      while (cuts[0] > distance) cuts.unshift(cuts[0] / 4);
      cuts.unshift(0);
    }
    return cuts.map((re) => Complex.of(re, frequency));
  };
  const path = width > 0 ? [...corners(low), ...corners(high).reverse()] : [];

  const { nodes, weights } = gaussLegendre(16);
  const steps = path.slice(1).flatMap((end, k) => {
    const half = Complex.scale(Complex.subtract(end, path[k]), 0.5);
    return nodes.map((node, i) => {
      const s = Complex.add(path[k], Complex.scale(half, node + 1));
      const weight = Complex.scale(half, weights[i] / Math.PI);
      return discrete
        ? { point: Complex.exp(s), weight: Complex.multiply(weight, Complex.exp(s)) }
        : { point: s, weight };
    });
  });
  return resolventProducts(
    A,
    X,
    identity(A.rows),
    steps.map(({ point }) => point),
  ).reduce(
    (sum, value, k) => add(sum, value.times(steps[k].weight).im),
    discrete ? scale(X, -width / (2 * Math.PI)) : zeros(X.rows, X.columns),
  );
}
