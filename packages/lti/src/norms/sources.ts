import {
  bandProjections,
  DenseMatrix,
  identity,
  MorError,
  type RunOptions,
  spectralNorm,
  vstack,
} from '@mor/linalg';
import { attempt, GAVE_UP } from '@mor/linalg/internal';
import { horizonStandIn } from '../gramians/damped.js';
import { denseGramians, sparseGramians, stableStandIn, type StandIn } from '../gramians/plain.js';
import { standIn } from '../gramians/stand-in.js';
import { stiffStandIn } from '../gramians/stiff.js';
import { dual } from '../model/dual.js';
import { evaluateDense } from '../model/evaluate.js';
import { type DenseStateSpace, type StateSpace, stateSpace } from '../model/state-space.js';
import { impulseResponse } from '../response/time.js';
import type { Witness } from '../response/witness.js';
import { axisPoint } from '../schur/boundary.js';
import { schurRealization, unstablePolesOf } from '../schur/realization.js';
import {
  isQuickWhenDense,
  mayFallBack,
  pencilOf,
  quickDenseLimit,
  type SolverOptions,
  usesSparseSolver,
} from '../structure/solver.js';
import { stableDecomposition } from '../schur/split.js';
import type { Source } from './gauge.js';
import type { Setting } from './subject.js';

/** Below this many states a stand-in saves nothing. */
const leastCompressed = 150;

/** Ever more accurate and costly forms of a reusable model, or of its stable part. There is at least one. */
export function* sourcesOf(
  system: StateSpace,
  part: 'all' | 'stable',
  setting: Setting,
  options: SolverOptions & RunOptions,
  witness: Witness,
): Generator<Source, void> {
  const { solver } = options;
  if (usesSparseSolver(system, solver)) {
    const gramians = sparseGramians(system, options);
    const failed = gramians instanceof MorError;
    if (!failed && part === 'all') yield { ...standIn(gramians), witness };
    if (!failed && part === 'stable') yield { ...stableStandIn(gramians), witness, apart: gramians.unstable };
    if (!isQuickWhenDense(system, solver)) {
      const limited =
        part === 'all' && !stiffStandIn(system, options) && limitedStandIn(system, setting, options);
      // An exact one holds the steps of the given model itself, and nothing of what follows the window.
      if (limited) yield limited.exact ? limited : { ...limited, witness };
      if (limited || !failed) return;
      if (!mayFallBack(system, solver)) throw gramians;
    }
  }
  const { stable: realization, unstable: apart } =
    part === 'all' ? { stable: schurRealization(system), unstable: undefined } : stableDecomposition(system);
  const { states } = realization.system;
  if (states >= leastCompressed && unstablePolesOf(realization).length === 0) {
    const gramians = denseGramians(system, options);
    if (gramians.balancing.rank < 0.7 * states) yield { ...stableStandIn(gramians), witness, apart };
  }
  yield { realization, error: 0, exact: true, witness, apart };
}

/** A small model that matches a sparse one, stable or not, just within the band or the window. */
function limitedStandIn(
  system: StateSpace,
  { band, window, discrete }: Setting,
  { onProgress, signal }: RunOptions,
): StandIn | null {
  if (window) {
    if (window[1] === Infinity) return null;
    if (!discrete || window[1] * Math.min(system.inputs, system.outputs) > quickDenseLimit) {
      const found = attempt(() => horizonStandIn(system, window[1], { onProgress, signal }), GAVE_UP);
      return found instanceof MorError
        ? null
        : { realization: schurRealization(found.model), error: found.error, exact: false };
    }
    const model =
      system.outputs <= system.inputs
        ? firstSteps(system, window[1])
        : dual(firstSteps(dual(system), window[1]));
    return { realization: schurRealization(model), error: 0, exact: true };
  }
  if (!band) return null;
  const tolerance = 1e-11;
  const { A, B, lift } = bandProjections(pencilOf(system), system.B, system.C, band, {
    discrete,
    tolerance,
    onProgress,
    signal,
  }).input;
  const realization = schurRealization(
    stateSpace({ ...system, A, B, C: system.C.mmul(lift(identity(A.rows))), E: undefined }),
  );
  const edges = evaluateDense(
    realization.system,
    band.filter(Number.isFinite).map((edge) => axisPoint(edge, discrete)),
  );
  return {
    realization,
    error: tolerance * Math.max(...edges.map((value) => spectralNorm(value))),
    exact: false,
  };
}

/** The FIR filter with the first steps of the impulse response. */
function firstSteps(system: StateSpace, steps: number): DenseStateSpace {
  const { sampleTime, outputs } = system;
  const [D, ...taps] = impulseResponse(system, { duration: steps * sampleTime, solver: 'sparse' }).values;
  const states = steps * outputs;
  const A = DenseMatrix.generate(states, states, (i, j) => Number(j === i + outputs));
  return stateSpace({ A, B: vstack(...taps), C: identity(outputs, states), D, sampleTime });
}
