// What the cases of the papers on linear H2 reduction share.
import { type InterpolationPoints, type IrkaOptions } from '@mor/h2opt';
import {
  type DenseStateSpace,
  type Focus,
  frequencyResponse,
  h2Norm,
  isStable,
  modelError,
  type StateSpace,
} from '@mor/lti';
import type { Method, Outputs, SamplePoints } from './adapter.js';
import { leading } from './compare.js';
import type { Input } from './input.js';
import { peakError, poleSet, systemOf, weightsOf } from './systems.js';

/** A model, with whatever else its method tells. */
export interface Reduced {
  model: DenseStateSpace;
  converged?: boolean;
  singularValues?: Float64Array;
}

/** The shifts of an input with their directions. */
export function pointsOf(input: Input): InterpolationPoints {
  return {
    shifts: input.complexes('shifts'),
    rightDirections: input.optional('rightDirections', input.complexRows),
    leftDirections: input.optional('leftDirections', input.complexRows),
  };
}

/** The iteration as the cases run it: unstable iterates are not mirrored, and the last one counts. */
export function lastIterate(input: Input): IrkaOptions {
  return {
    keep: 'last',
    poleTolerance: input.optional('tol', input.number),
    maxIterations: input.optional('maxIterations', input.number),
    reflectUnstable: input.boolean('reflectUnstable', false),
  };
}

/** The poles, verdicts and response of a result. */
export function describe({ model, converged, singularValues }: Reduced, { omega }: SamplePoints): Outputs {
  return {
    poles: poleSet(model),
    stable: isStable(model),
    response: () => frequencyResponse(model, omega).map((value, k) => ({ omega: omega[k], value })),
    residue: model.C.mmul(model.B),
    feedthrough: model.D,
    ...(converged !== undefined && { converged }),
    ...(singularValues && {
      singularValues: leading(singularValues),
      leadingSingularValues: leading(singularValues),
    }),
  };
}

/** `‖G − Gr‖₂` within a focus. */
export function h2Error(system: StateSpace, model: StateSpace, focus: Focus = {}): number {
  return modelError(system, model, { ...focus, norm: 'h2' }).absolute;
}

/** A case that reduces a model in the focus of its input, and reports the result with its errors. */
export function reduction(
  reduce: (system: StateSpace, focus: Focus, input: Input) => Reduced & { extra?: Outputs },
): Method {
  return async (input, points) => {
    const focus = focusOf(input);
    const system = await systemOf(input);
    const result = reduce(system, focus, input);
    const { model } = result;
    const focused = (): number => h2Error(system, model, focus);
    return {
      ...describe(result, points),
      h2Error: () => h2Error(system, model),
      weightedH2Error: focused,
      limitedH2Error: focused,
      limitedH2Norm: () => h2Norm(system, focus),
      peakGainError: () => peakError(system, model, { band: [0, Infinity] }),
      ...result.extra,
    };
  };
}

/** The weights, `band` or `interval` of an input. */
export function focusOf(input: Input): Focus {
  return {
    ...weightsOf(input),
    band: input.optional('band', input.interval),
    window: input.optional('interval', input.interval),
  };
}
