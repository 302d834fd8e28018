import {
  addIdentity,
  Complex,
  type DenseMatrix,
  MorError,
  type RunOptions,
  scale,
  sparseCombination,
  sparseIdentity,
} from '@mor/linalg';
import { reusable } from '../model/reusable.js';
import { type DenseStateSpace, type StateSpace, stateSpace } from '../model/state-space.js';
import { pencilOf } from '../structure/solver.js';
import { isPresumedStable, quickVerdict } from '../structure/stability.js';
import { gramianFactors, stableStandIn } from './plain.js';
import { truncate } from './truncate.js';

/** The added damping lets the response fall by this many factors of e up to the horizon. */
const DAMPING = 2;

/** A small model whose impulse response matches that of a sparse one up to a horizon. */
export interface HorizonStandIn {
  readonly model: DenseStateSpace;
  /** Roughly the H∞ distance of the two responses, cut off at the horizon. */
  readonly error: number;
  /** The factor by which that distance grows over each further horizon. */
  readonly growth: number;
  /** The projection that gives the model, with `WᵀV = I`. */
  bases(): { V: DenseMatrix; W: DenseMatrix };
}

/**
 * Multiplying the response by e^(−αt) makes any model stable and well damped, and lets ADI pass over what
 * matters only long after the normalised `horizon` T. This is the stand-in of that model with the damping taken
 * out again, which enlarges its error by up to e^(αT).
 */
export function horizonStandIn(
  system: StateSpace,
  horizon: number,
  { onProgress, signal }: RunOptions,
): HorizonStandIn {
  const run = { onProgress, signal, solver: 'sparse' } as const;
  const { rate, damped } = dampedModel(system, DAMPING / horizon, run);
  const gramians = gramianFactors(damped, run);
  const { realization, error } = stableStandIn(gramians);
  const order = realization.system.states;
  const small = truncate(damped, gramians.balancing, order);
  const growth = Math.exp(rate * horizon);
  const A = system.sampleTime > 0 ? scale(small.A, Math.exp(rate)) : addIdentity(small.A, rate);
  return {
    model: { ...small, A },
    error: error * growth,
    growth,
    bases: () => gramians.balancing.bases(order),
  };
}

/** The model damped at the rate `margin`, plus whatever its unstable poles need. */
function dampedModel(
  system: StateSpace,
  margin: number,
  options: RunOptions,
): { rate: number; damped: StateSpace } {
  const { A, E, size } = pencilOf(system);
  const discrete = system.sampleTime > 0;
  for (let rate = margin, tries = 0; tries < 30; tries++) {
    const [factor, shift] = discrete ? [Math.exp(-rate), 0] : [1, -rate];
    const damped = reusable(
      stateSpace({ ...system, A: sparseCombination(factor, A, shift, E ?? sparseIdentity(size)) }),
    );
    if (isPresumedStable(damped, options)) return { rate, damped };
    const { unstablePoles } = quickVerdict(damped, options);
    const growth = unstablePoles.map((pole) => (discrete ? Math.log(Complex.abs(pole)) : pole.re));
    rate += growth.length > 0 ? margin + Math.max(...growth) : rate;
  }
  throw new MorError(
    'no-convergence',
    'The growth rate of this unstable model could not be found. Use the dense solver.',
  );
}
