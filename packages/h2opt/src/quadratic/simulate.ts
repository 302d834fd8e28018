import { columnVector, hstack, identity, timesTranspose } from '@mor/linalg';
import { requireFinite, requireShape } from '@mor/linalg/internal';
import { type ForcedOptions, type ForcedResponse, forcedResponse, stateSpace, staticGain } from '@mor/lti';
import { usesSparseSolver } from '@mor/lti/internal';
import { windowLimit } from '../focus/limit.js';
import { convergedSpace, isAccurate, notCompressible } from '../surrogate/stand-in.js';
import { type Quadratic, type QuadraticModel, unwrap } from './model.js';
import { projected, scaledQuadratic } from './problem.js';

/** The outputs of a quadratic-output model for sampled inputs. A sparse model is simulated through a projection. */
export function quadraticResponse(system: QuadraticModel, options: ForcedOptions): ForcedResponse {
  const given = unwrap(system);
  const { times, outputs: input } = forcedResponse(staticGain(identity(given.inputs)), {
    ...options,
    initialState: undefined,
  });
  const large = usesSparseSolver(given) && times.length > 1;
  const { model, initialState } = large
    ? compact(given, options.initialState, times[times.length - 1] - times[0])
    : { model: given, initialState: options.initialState };
  const everyState = stateSpace({ ...model, C: identity(model.states), D: 0 });
  const X = forcedResponse(everyState, { ...options, initialState }).outputs.transpose();
  const outputs = timesTranspose(input, given.D).add(model.C.mmul(X).transpose());
  model.M.forEach((M, i) => {
    const products = M.mmul(X).mul(X).sum('column');
    products.forEach((value, k) => outputs.set(k, i, outputs.get(k, i) + value));
  });
  return { times, outputs, exact: !large };
}

/** A small model with the same state for this long. As a column of B, the initial state is carried along. */
function compact(
  system: Quadratic,
  initialState: ArrayLike<number> = new Float64Array(system.states),
  duration: number,
): { model: Quadratic; initialState: Float64Array } {
  const start = columnVector(initialState);
  requireShape(start, system.states, 1, 'The initial state');
  requireFinite(start, 'The initial state');
  const driven = {
    ...stateSpace({ ...system, B: hstack(system.B, system.E?.mmul(start) ?? start), D: 0 }),
    M: system.M,
  };
  const limit = windowLimit([0, duration]);
  const scaled = scaledQuadratic(driven);
  const growth = convergedSpace(scaled.system, scaled.operator, limit, { wholeState: true });
  if (!isAccurate(growth)) throw notCompressible(growth, limit);
  const small = projected(scaled.system, growth.space, limit);
  const { inputs } = system;
  return {
    model: { ...small, B: small.B.sliceColumns(0, inputs), D: system.D, inputs },
    initialState: small.B.columnData(inputs),
  };
}
