// Stability with no eigenvalues.
import type { FractionalStateSpace } from '@mor/fractional';
import type { Model } from '../../src/index.js';
import { evenPoints, sum } from './calculus.js';
import { solve } from './elimination.js';
import { Matrix } from './matrix.js';
import { phaseSteps } from './phase.js';
import { sliceOf } from './planar.js';

/** Whether the powers of A vanish, or in continuous time those of its Cayley transform. */
export function decays(A: Matrix, discrete: boolean): boolean {
  let power = discrete ? A : solve(A.scaled(-1).shifted([1, 0]), A.shifted([1, 0]));
  for (let squarings = 0; squarings < 45; squarings++) {
    if (power.energy() < 1e-6) return true;
    power = power.times(power);
  }
  return false;
}

/** Of a bilinear model, this speaks of A alone. */
export function isStable(model: Model): boolean {
  switch (model.kind) {
    case 'kernel':
      return true;
    case 'image-filter':
      return model.parts.every((part) => isStable(part.model));
    case 'roesser':
      return (
        decays(Matrix.from(model.A1), true) &&
        evenPoints([0, Math.PI], 32).every((first) => decays(sliceOf(model, first).A, true))
      );
    case 'fractional':
      return rootsOutside(model) === 0;
    default:
      return decays(Matrix.from(model.A), model.sampleTime > 0);
  }
}

/** By the argument principle: det(w(z) I − A) grows like zⁿ, so each root outside the unit circle costs it a turn. */
function rootsOutside(model: FractionalStateSpace): number {
  if (model.sampleTime === 0) throw new Error('The reference judges only discrete fractional models.');
  const turns = phaseSteps(model, [0, Math.PI]).map(({ turn }) => turn);
  return model.states - Math.round(sum(turns) / Math.PI);
}
