import { Complex, DenseMatrix, eigenvalues, MorError, zeros } from '@mor/linalg';
import { memoryCoefficients } from '../calculus/coefficients.js';
import { requireCount } from '../checks.js';
import { finiteMemoryModel, type FiniteMemoryOptions } from '../model/finite-memory.js';
import {
  commonOrder,
  fractionalStateSpace,
  type FractionalStateSpace,
  requireSampled,
} from '../model/fractional-state-space.js';
import { fractionalStability } from './verdict.js';

/**
 * The roots |z| > 1 of det(z (1 − 1/z)^α I − A), the largest first: the growth per sample of an unstable model
 * with full memory. Each f-pole outside the stability region has exactly one.
 */
export function unstableRoots(system: FractionalStateSpace): Complex[] {
  requireSampled(system, 'unstableRoots');
  const alpha = commonOrder(system, 'unstableRoots');
  return fractionalStability(system)
    .fPoles.filter((pole) => pole.unstableRoots > 0)
    .map(({ value }) => rootOf(value, alpha))
    .sort(byFallingModulus);
}

/**
 * All characteristic roots of a model with a finite memory J, the largest first: those of
 * z^J + (c₁ − λ) z^(J−1) + c₂ z^(J−2) + … + c_J for each f-pole λ. The cost is O(J³) for each;
 * `fractionalStability` gives the verdict alone far more cheaply.
 */
export function finiteMemoryRoots(system: FractionalStateSpace, options: FiniteMemoryOptions): Complex[] {
  const rootsOf = (part: FractionalStateSpace): Complex[] => eigenvalues(finiteMemoryModel(part, options).A);
  if (typeof system.alpha !== 'number') return rootsOf(system).sort(byFallingModulus);
  return upperPoles(system)
    .flatMap(({ re, im }) => {
      const size = im === 0 ? 1 : 2;
      const A = DenseMatrix.generate(size, size, (i, j) => (i === j ? re : (j - i) * im));
      return rootsOf(
        fractionalStateSpace({ ...system, A, B: zeros(size, 0), C: zeros(0, size), D: undefined }),
      );
    })
    .sort(byFallingModulus);
}

/** Whether a model with a finite memory J is stable, by the Schur-Cohn recursion: O(J²) for each f-pole. */
export function schurCohnTest(system: FractionalStateSpace, options: FiniteMemoryOptions): boolean {
  requireSampled(system, 'schurCohnTest');
  requireCount(options?.memory, 'memory', 1);
  if (options.memory > 100_000) {
    throw new MorError(
      'too-large',
      `The Schur-Cohn test takes a memory of at most 100000, not ${options.memory}. Use fractionalStability.`,
    );
  }
  const coefficients = memoryCoefficients(commonOrder(system, 'schurCohnTest'), options);
  return upperPoles(system).every((pole) => {
    const [re, im] = [coefficients.slice(), new Float64Array(coefficients.length)];
    re[1] -= pole.re;
    im[1] -= pole.im;
    return hasRootsInsideCircle(re, im);
  });
}

/** For a monic polynomial by falling powers, which is overwritten. */
function hasRootsInsideCircle(re: Float64Array, im: Float64Array): boolean {
  for (let degree = re.length - 1; degree > 0; degree--) {
    const [kRe, kIm] = [re[degree], im[degree]];
    const leading = 1 - kRe * kRe - kIm * kIm;
    if (!(leading > 1e-12)) return false;
    for (let i = 1, j = degree - 1; i <= j; i++, j--) {
      const [aRe, aIm, bRe, bIm] = [re[i], im[i], re[j], im[j]];
      re[i] = (aRe - kRe * bRe - kIm * bIm) / leading;
      im[i] = (aIm - kIm * bRe + kRe * bIm) / leading;
      re[j] = (bRe - kRe * aRe - kIm * aIm) / leading;
      im[j] = (bIm - kIm * aRe + kRe * aIm) / leading;
    }
  }
  return true;
}

/**
 * Solves z (1 − 1/z)^α = λ for v = log(z − 1). The region is star-shaped, so Newton's method can follow the
 * root in from infinity along the ray of λ.
 */
function rootOf(pole: Complex, alpha: number): Complex {
  const one = Complex.of(1);
  const target = Complex.log(pole);
  let v = Complex.of(Math.max(target.re, 4), target.im);
  // Below −40, z is 1 to working precision.
  for (let level = v.re, last = false; !last && v.re > -40;) {
    last = level === target.re;
    let slope = one;
    for (let step = 0; step < (last ? 8 : 3); step++) {
      const ratio = Complex.add(one, Complex.exp(Complex.scale(v, -1)));
      const logSymbol = Complex.add(v, Complex.scale(Complex.log(ratio), 1 - alpha));
      slope = Complex.add(Complex.of(alpha), Complex.divide(Complex.of(1 - alpha), ratio));
      v = Complex.subtract(
        v,
        Complex.divide(Complex.subtract(logSymbol, Complex.of(level, target.im)), slope),
      );
    }
    level = Math.max(target.re, level - Math.max(1e-6, 0.1 * Math.min(1, Complex.abs(slope)) ** 2));
  }
  const root = Complex.add(one, Complex.exp(v));
  return pole.im === 0 ? Complex.of(root.re) : root;
}

/** One f-pole of each conjugate pair. */
function upperPoles(system: FractionalStateSpace): Complex[] {
  return eigenvalues(system.A).filter((pole) => pole.im >= 0);
}

function byFallingModulus(a: Complex, b: Complex): number {
  return Complex.abs(b) - Complex.abs(a) || a.im - b.im;
}
