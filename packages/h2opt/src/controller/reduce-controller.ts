import { weightedTruncation } from '@mor/balanced';
import { Complex, MorError } from '@mor/linalg';
import { attempt, UNMEASURABLE } from '@mor/linalg/internal';
import {
  type DenseStateSpace,
  feedback,
  isStable,
  type ModelError,
  modelError,
  parallel,
  poles,
  type ReductionResult,
  reusable,
  type RunOptions,
  splitStable,
  type StateSpace,
  staticGain,
} from '@mor/lti';
import {
  checkpoint,
  requireChoice,
  requireOrder,
  requirePositive,
  requireStateSpace,
  unknownError,
} from '@mor/lti/internal';
import { growthRate } from '../engine/poles.js';
import type { IterationOptions } from '../engine/iterate.js';
import type { Feedthrough } from '../linear/feedthrough.js';
import { irka, type IrkaOptions } from '../linear/irka.js';
import type { InterpolationPoints } from '../linear/points.js';
import { pork } from '../linear/pork.js';

/** Options of {@link reduceController}. With no order, tolerance or shifts it finds the least order with a stable loop. */
export interface ControllerOptions
  extends Partial<InterpolationPoints>, IterationOptions, RunOptions, Pick<IrkaOptions, 'reflectUnstable'> {
  /** The number of states of the result, unstable ones included. */
  readonly order?: number;
  /** Find the least order with a stable loop whose weighted H∞ error is below this. Below 1, that is a certificate. */
  readonly tolerance?: number;
  /** POWI (`pork`, the default), NOWI (`irka`) or weighted balanced `truncation`. */
  readonly method?: 'pork' | 'irka' | 'truncation';
  /** For `pork` and `irka`. The default, `keep`, leaves a strictly proper controller so; `joint` is more accurate. */
  readonly feedthrough?: Feedthrough;
  /** Whether the weight stands at the `input` of the controller (the default) or at its `output`. */
  readonly side?: 'input' | 'output';
}

/** A reduced controller with the verdicts on its loop. `stable` speaks of the controller alone. */
export interface ControllerResult extends ReductionResult {
  /** From the poles of the loop with the reduced controller: the real answer. */
  readonly closedLoopStable: boolean;
  /** Whether the small-gain test proves the loop stable: a stable reduced part and a weighted H∞ error below 1. */
  readonly certified: boolean;
  /** Of `(K − Kr) W`, with the closed-loop weight W. Infinite if the reduced part is unstable. */
  readonly weightedError: { readonly hinf: ModelError; readonly h2: ModelError };
  /** The H∞ error of the loop `P (I + Kr P)⁻¹` itself. Infinite if it is unstable. */
  readonly closedLoopError: ModelError;
  readonly unstablePolesKept: number;
  /** The weighted singular values, from the method `truncation`. */
  readonly singularValues?: Float64Array;
}

/**
 * The weight `W = P (I + K P)⁻¹` of the loop `u = −K y`. A controller with the unstable poles of K also stabilises
 * the plant if `‖(K − Kr) W‖∞ < 1`. Throws unless K itself does.
 */
export function closedLoopWeight(plant: StateSpace, controller: StateSpace): DenseStateSpace {
  requireStateSpace(plant, 'The plant');
  requireStateSpace(controller, 'The controller');
  const loop = feedback(plant, controller);
  if (isStable(loop)) return loop;
  const rate = (pole: Complex): number => growthRate(pole, loop.sampleTime > 0);
  const worst = poles(loop).reduce((most, pole) => (rate(pole) > rate(most) ? pole : most));
  const hint = isStable(feedback(plant, controller, { sign: 1 }))
    ? 'It does with positive feedback, so negate it.'
    : 'Only a stabilising controller can be reduced.';
  throw new MorError(
    'unstable',
    `The controller does not stabilise the plant with u = −K y: the loop has the pole ${Complex.format(worst)}. ${hint}`,
  );
}

/**
 * A smaller controller for the loop `u = −K y`. The unstable poles of K are kept, and the rest is reduced with the
 * closed-loop weight. No method guarantees a stable loop: read `closedLoopStable`.
 */
export function reduceController(
  plant: StateSpace,
  controller: StateSpace,
  options: ControllerOptions = {},
): ControllerResult {
  const { order, tolerance, shifts, method = 'pork', side = 'input' } = options;
  requireChoice(method, ['pork', 'irka', 'truncation'], 'method');
  requireChoice(side, ['input', 'output'], 'side');
  if (tolerance !== undefined) requirePositive(tolerance, 'The tolerance');
  if (tolerance !== undefined && (order !== undefined || shifts))
    throw new MorError('invalid-argument', 'Give a tolerance, or an order or shifts, but not both.');
  if (method === 'truncation' && (shifts || (options.feedthrough ?? 'keep') !== 'keep'))
    throw new MorError(
      'invalid-argument',
      "The method 'truncation' takes no shifts and keeps the feedthrough.",
    );
  const loop = reusable(closedLoopWeight(plant, controller));
  const given = reusable(controller);
  const parts = splitStable(given);
  const [stable, kept] = [reusable(parts.stable), parts.unstable.states];
  const focus = { [`${side}Weight` as const]: loop };

  const reduce = (states?: number): ReductionResult & { singularValues?: Float64Array } => {
    if (states === 0)
      return {
        model: staticGain(stable.D, controller.sampleTime),
        stable: true,
        warnings: [],
        errorBound: null,
      };
    const request = { ...options, ...focus, order: states, tolerance: undefined };
    return method === 'truncation'
      ? weightedTruncation(stable, request)
      : { pork, irka }[method](stable, request);
  };
  const whole = (part: DenseStateSpace): DenseStateSpace =>
    kept > 0 ? parallel(part, parts.unstable) : part;
  const weighted = (part: DenseStateSpace, norm: 'h2' | 'hinf'): ModelError =>
    modelError(given, whole(part), { ...focus, norm });

  const judge = ({
    model: part,
    stable: partStable,
    warnings,
    singularValues,
  }: ReturnType<typeof reduce>): ControllerResult => {
    const reducedLoop = feedback(plant, whole(part));
    const closedLoopStable = isStable(reducedLoop);
    const failures = new Set<string>();
    const measured = (norm: 'h2' | 'hinf', measure = () => weighted(part, norm)): ModelError => {
      const found = attempt(measure, UNMEASURABLE);
      if (!(found instanceof MorError)) return found;
      failures.add(`An error of this controller could not be measured. ${found.message}`);
      return unknownError(norm);
    };
    const [hinf, h2] = [measured('hinf'), measured('h2')];
    const closedLoopError = measured('hinf', () => modelError(loop, reducedLoop, { norm: 'hinf' }));
    return {
      model: whole(part),
      stable: partStable && kept === 0,
      warnings: [
        ...(kept > 0
          ? [`${kept} unstable or marginal ${kept > 1 ? 'poles' : 'pole'} of the controller stayed.`]
          : []),
        ...warnings,
        ...(closedLoopStable
          ? []
          : ['The reduced controller does not stabilise the plant. Raise the order.']),
        ...failures,
      ],
      errorBound: null,
      closedLoopStable,
      certified: partStable && hinf.absolute < 1,
      weightedError: { hinf, h2 },
      closedLoopError,
      unstablePolesKept: kept,
      ...(singularValues && { singularValues }),
    };
  };

  if (order !== undefined) {
    requireOrder(order, controller.states, 0);
    if (order >= kept) return judge(reduce(order - kept));
    throw new MorError(
      'invalid-order',
      `The controller has ${kept} unstable poles, which are kept, so the order must be at least ${kept}.`,
    );
  }
  if (shifts) return judge(reduce());
  // Neither the error nor the stability of the loop is monotone in the order, so every order is tried.
  for (let states = kept > 0 ? 0 : 1; states < stable.states; states++) {
    checkpoint(options, { stage: 'controller order', iteration: states + kept });
    const trial = reduce(states);
    if (!isStable(feedback(plant, whole(trial.model)))) continue;
    if (tolerance === undefined || weighted(trial.model, 'hinf').absolute < tolerance) return judge(trial);
  }
  const warnings = ['No smaller controller meets the request, so this is the controller itself.'];
  return judge({ model: parts.stable, stable: true, warnings, errorBound: null });
}
