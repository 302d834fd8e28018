import { Complex, identity, type RunOptions, scale, spectralNorm } from '@mor/linalg';
import {
  checkpoint,
  inverseArnoldi,
  spectralScale,
  structureEnergy,
  unlessBreakdown,
} from '@mor/linalg/internal';
import { evaluateDense } from '../model/evaluate.js';
import { remembered, reusable } from '../model/reusable.js';
import { type StateSpace, stateSpace } from '../model/state-space.js';
import { sampledPeak } from '../norms/peak.js';
import { axisPoles } from '../schur/boundary.js';
import { type SchurRealization, schurRealization, unstablePolesOf } from '../schur/realization.js';
import { pencilOf, quickDenseLimit } from '../structure/solver.js';

/** A small model in place of a stiff structure. */
export interface StiffStandIn {
  /** Reusable. */
  readonly model: StateSpace;
  /** Roughly its H∞ error, as a share of the peak gain. */
  readonly accuracy: number;
}

/** From this ratio of the size of A to the slowest pole on, ADI converges slowly and its solves lose digits. */
const STIFF = 1e6;
/** The sizes that are tried in turn. Each tells the error of the one before. */
const SIZES = [16, 32, 64, 128, 192, 256];
/** The accuracy at which the search ends, and the least that is of use: less where the dense solver would take minutes. */
const ACCURACY = { wanted: 1e-10, least: 1e-5, leastIfLarge: 1e-3 };

/** The stand-in of a stiff, damped structure from its slow modes and static shapes; `null` for any other model. */
export function stiffStandIn(system: StateSpace, options: RunOptions): StiffStandIn | null {
  return remembered(system, 'stiff stand-in', () => unlessBreakdown(() => search(system, options)) ?? null);
}

function search(system: StateSpace, options: RunOptions): StiffStandIn | null {
  const { B, C, D, sampleTime, states } = system;
  const pencil = pencilOf(system);
  const energy = sampleTime === 0 ? structureEnergy(pencil) : null;
  if (!energy) return null;
  const grow = inverseArnoldi(pencil, energy, B);
  const least = states > quickDenseLimit ? ACCURACY.leastIfLarge : ACCURACY.least;
  let best: StiffStandIn | null = null;
  let previous: SchurRealization | undefined;
  for (const size of SIZES) {
    checkpoint(options, { stage: 'slow modes', iteration: size, residual: best?.accuracy });
    const { V, M, F } = grow(size);
    if (!(spectralScale(pencil) * spectralNorm(M) > STIFF)) return null;
    const model = reusable(stateSpace({ E: M, A: scale(identity(M.rows), -1), B: F, C: C.mmul(V), D }));
    const form = schurRealization(model);
    if (unstablePolesOf(form).length > 0) break;
    const accuracy = previous ? Math.max(change(previous, form), form.accuracy) : Infinity;
    if (accuracy <= (best?.accuracy ?? least)) best = { model, accuracy };
    if (accuracy <= ACCURACY.wanted) break;
    previous = form;
  }
  return best;
}

/** The peak of the difference of two responses, over that of the second without its D. */
function change(first: SchurRealization, second: SchurRealization): number {
  const poles = axisPoles([...first.poles, ...second.poles], false);
  const peakOf = (other?: SchurRealization): number => {
    const gains = (frequencies: readonly number[]): number[] => {
      const points = frequencies.map((frequency) => Complex.of(0, frequency));
      const others = other && evaluateDense(other.system, points);
      return evaluateDense(second.system, points).map((value, k) =>
        spectralNorm(value.minus(others?.[k] ?? second.system.D)),
      );
    };
    return sampledPeak(gains, poles, [0, Infinity], []).value;
  };
  return peakOf(first) / peakOf();
}
