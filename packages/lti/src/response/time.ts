import {
  add,
  blockMatrix,
  columnVector,
  Complex,
  DenseMatrix,
  hstack,
  identity,
  type MatrixLike,
  maxNorm,
  MorError,
  type RunOptions,
  scale,
  subtract,
  vstack,
  zeros,
} from '@mor/linalg';
import { attempt, GAVE_UP, requireFinite, requireShape } from '@mor/linalg/internal';
import { horizonStandIn } from '../gramians/damped.js';
import { sparseStandIn } from '../gramians/stand-in.js';
import { stiffStandIn } from '../gramians/stiff.js';
import { transition } from '../gramians/window.js';
import { reusable } from '../model/reusable.js';
import { requireStateSpace, type StateSpace, stateSpace } from '../model/state-space.js';
import { requireChoice, requirePositive, requireWholeNumber } from '../reduction/target.js';
import { AGREEMENT } from './witness.js';
import { axisPoles } from '../schur/boundary.js';
import { schurRealization, settledPoles, transientForm } from '../schur/realization.js';
import { mayFallBack, pencilOf, type SolverOptions, usesSparseSolver } from '../structure/solver.js';

/** When to sample a response. */
export interface TimeOptions extends SolverOptions, RunOptions {
  /** Ascending seconds from 0 up; multiples of the sample time in discrete time. */
  readonly times?: ArrayLike<number>;
  /** The last time of an even grid. Default: until the slowest pole has settled. */
  readonly duration?: number;
  /** The size of that grid. Default: 501, or every step in discrete time. */
  readonly samples?: number;
}

/** The response of every output to every input. */
export interface TimeResponse {
  readonly times: Float64Array;
  /** For each time, a matrix of outputs by inputs. */
  readonly values: DenseMatrix[];
  /** False for a continuous model on the sparse path, which is simulated through an accurate small one, and for a
   * model too ill-conditioned for any Schur form to be confirmed. */
  readonly exact: boolean;
}

/** Options of {@link forcedResponse}. */
export interface ForcedOptions extends SolverOptions, RunOptions {
  /** A row for each time and a column for each input; for one input, a plain list will do. */
  readonly input: MatrixLike | ArrayLike<number>;
  /** Ascending seconds. Default in discrete time: one step for each row. */
  readonly times?: ArrayLike<number>;
  /** The state at the first time. Default: zero. */
  readonly initialState?: ArrayLike<number>;
  /** How a continuous input runs between its samples. Default: `zoh`, constant. */
  readonly hold?: 'zoh' | 'linear';
}

/** The outputs for a given input. */
export interface ForcedResponse {
  readonly times: Float64Array;
  /** A row for each time and a column for each output. */
  readonly outputs: DenseMatrix;
  /** As in {@link TimeResponse}. */
  readonly exact: boolean;
}

/** The response to a unit step at time 0. The steps use the matrix exponential, so there is no integration error. */
export function stepResponse(system: StateSpace, options: TimeOptions = {}): TimeResponse {
  return unitResponse(system, options, 'step');
}

/** `C e^{At} B`, without the impulse that D passes. In discrete time, the response to a unit pulse: D, CB, CAB, ... */
export function impulseResponse(system: StateSpace, options: TimeOptions = {}): TimeResponse {
  return unitResponse(system, options, 'impulse');
}

/** The response to sampled inputs and an initial state. */
export function forcedResponse(system: StateSpace, options: ForcedOptions): ForcedResponse {
  requireStateSpace(system);
  const { inputs: m, states, sampleTime } = system;
  const { hold = 'zoh', initialState = new Float64Array(states) } = options ?? {};
  requireChoice(hold, ['zoh', 'linear'], 'The hold');
  const input = inputSamples(options?.input);
  if (!options.times && sampleTime === 0)
    throw new MorError('invalid-argument', 'A continuous model needs the times of the input samples.');
  const times = checkedTimes(
    options.times ?? Array.from({ length: input.rows }, (_, k) => k * sampleTime),
    sampleTime,
  );
  requireShape(input, times.length, m, 'The input (a row for each time, a column for each input)');
  const start = columnVector(initialState);
  requireShape(start, states, 1, 'The initial state');
  requireFinite(start, 'The initial state');

  const moves = maxNorm(start) > 0;
  // As a column of B, the initial state follows every change of coordinates.
  const B = hstack(system.B, system.E?.mmul(start) ?? start);
  const { model, exact } = simulationModel(
    reusable(moves ? stateSpace({ ...system, B, D: 0 }) : system),
    times[times.length - 1] - times[0],
    options,
  );
  const advance = stepper({ ...model, B: model.B.sliceColumns(0, m), D: system.D, inputs: m });
  const sample = (k: number): DenseMatrix => input.slice(k, k + 1).transpose();
  const outputs = zeros(times.length, system.outputs);
  let x = moves ? afterPulse(model).sliceColumns(m) : zeros(model.states, 1);
  times.forEach((time, k) => {
    if (k > 0) {
      const span = time - times[k - 1];
      const slope = hold === 'linear' ? scale(subtract(sample(k), sample(k - 1)), 1 / span) : undefined;
      x = advance(x, span, sample(k - 1), slope);
    }
    outputs.setBlock(k, 0, output(model.C, x, system.D.mmul(sample(k)), time).transpose());
  });
  return { times, outputs, exact };
}

function unitResponse(given: StateSpace, options: TimeOptions, kind: 'step' | 'impulse'): TimeResponse {
  const system = reusable(given);
  const { inputs, sampleTime } = system;
  const times = checkedTimes(options.times ?? evenTimes(system, options), sampleTime);
  if (times[0] < 0)
    throw new MorError('invalid-argument', `The response starts at time 0, not at ${times[0]}.`);
  const { model, exact } = simulationModel(system, times[times.length - 1], options);
  const { C, D, states } = model;
  const advance = stepper(model);
  const u = kind === 'step' ? identity(inputs) : zeros(inputs, inputs);
  let x = kind === 'step' ? zeros(states, inputs) : afterPulse(model);
  let now = kind === 'step' ? 0 : sampleTime;
  const values = Array.from(times, (time) => {
    if (kind === 'impulse' && time < sampleTime / 2) return D.clone();
    if (time > now) x = advance(x, time - now, u);
    now = time;
    return output(C, x, D.mmul(u), time);
  });
  return { times, values, exact };
}

/** The model to step up to the horizon, in seconds: dense, or in discrete time the sparse one itself. */
function simulationModel(
  system: StateSpace,
  horizon: number,
  options: SolverOptions & RunOptions,
): { model: StateSpace; exact: boolean } {
  if (usesSparseSolver(system, options.solver)) {
    if (system.sampleTime > 0 || horizon === 0)
      return { model: stateSpace({ ...system, A: pencilOf(system).A }), exact: true };
    const stiff = stiffStandIn(system, options);
    if (stiff) return { model: schurRealization(stiff.model).system, exact: false };
    const small = attempt(() => horizonStandIn(system, horizon, options), GAVE_UP);
    if (!(small instanceof MorError)) return { model: small.model, exact: false };
    if (!mayFallBack(system, options.solver)) throw small;
  }
  const { system: model, accuracy } = transientForm(system);
  return { model, exact: accuracy <= AGREEMENT.norm };
}

/** `E⁻¹B`. */
function afterPulse(model: StateSpace): DenseMatrix {
  return model.E ? pencilOf(model).solveE(model.B) : model.B;
}

type Stepper = (x: DenseMatrix, span: number, u: DenseMatrix, slope?: DenseMatrix) => DenseMatrix;

/** Advances the state under the input `u + slope · t`, as the free motion of a model that generates that input. */
function stepper(model: StateSpace): Stepper {
  const { A, B, states, inputs: m, sampleTime } = model;
  if (!(A instanceof DenseMatrix)) return sparseStepper(model);
  const discrete = sampleTime > 0;
  const hold = scale(identity(m), Number(discrete));
  // A large B would force needless squarings on the exponential.
  const unit = Math.max(1, maxNorm(B) / (maxNorm(A) || 1));
  const generator = blockMatrix([
    [A, scale(B, 1 / unit), null],
    [null, hold, scale(identity(m), sampleTime || 1)],
    [null, null, hold],
  ]);
  const known: { span: number; map: DenseMatrix }[] = [];
  return (x, seconds, u, slope = zeros(m, u.columns)) => {
    const span = discrete ? Math.round(seconds / sampleTime) : seconds;
    let step = known.find((entry) => Math.abs(entry.span - span) <= 1e-10 * span);
    if (!step) known.unshift((step = { span, map: transition(generator, span, discrete).slice(0, states) }));
    known.splice(8);
    return step.map.mmul(vstack(x, scale(vstack(u, slope), unit)));
  };
}

function sparseStepper(model: StateSpace): Stepper {
  const pencil = pencilOf(model);
  return (x, seconds, u, slope) => {
    for (let k = 0; k < Math.round(seconds / model.sampleTime); k++) {
      const input = slope ? add(u, slope, k * model.sampleTime) : u;
      x = pencil.solveE(add(pencil.timesA(x), model.B.mmul(input)));
    }
    return x;
  };
}

function output(C: DenseMatrix, x: DenseMatrix, direct: DenseMatrix, time: number): DenseMatrix {
  const y = C.mmul(x).add(direct);
  if (Number.isFinite(maxNorm(y))) return y;
  throw new MorError(
    'overflow',
    `The response leaves the range of a double at ${time} s. Simulate a shorter time.`,
  );
}

function evenTimes(model: StateSpace, options: TimeOptions): number[] {
  const { duration = settlingTime(model, options), samples } = options;
  requirePositive(duration, 'The duration');
  if (samples !== undefined) requireWholeNumber(samples, 'The number of samples', 2);
  const { sampleTime } = model;
  if (sampleTime === 0)
    return Array.from({ length: samples ?? 501 }, (_, k) => (k * duration) / ((samples ?? 501) - 1));
  const steps = Math.floor(duration / sampleTime + 1e-9);
  const stride = Math.max(1, Math.ceil(steps / ((samples ?? 100_001) - 1)));
  return Array.from({ length: Math.floor(steps / stride) + 1 }, (_, k) => k * stride * sampleTime);
}

/** Seven time constants of the slowest pole, or of the fastest growing one; ten periods of an undamped one. */
function settlingTime(model: StateSpace, options: TimeOptions): number {
  const { sampleTime } = model;
  const form = sparseStandIn(model, options)?.realization ?? schurRealization(model);
  const { poles } = form;
  const moving = axisPoles(settledPoles(form), sampleTime > 0).filter((pole) => Complex.abs(pole) > 0);
  // The logarithm of a point on the unit circle has a real part of rounding size.
  const rounding = sampleTime > 0 ? 4 * Number.EPSILON : 0;
  const spans = moving.map(({ re, im }) =>
    Math.abs(re) > rounding ? 7 / Math.abs(re) : (20 * Math.PI) / im,
  );
  const growing = spans.filter((_, k) => moving[k].re > rounding);
  const span = growing.length > 0 ? Math.min(...growing) : Math.max(0, ...spans) || 10;
  return sampleTime > 0
    ? sampleTime * Math.ceil(Math.max(span, growing.length > 0 ? 2 : poles.length + 1, 10))
    : span;
}

function checkedTimes(given: ArrayLike<number>, sampleTime: number): Float64Array {
  const times = Float64Array.from(given);
  if (
    times.length === 0 ||
    !times.every((time, k) => Number.isFinite(time) && (k === 0 || time > times[k - 1]))
  )
    throw new MorError('invalid-argument', 'The times must be a list of finite, strictly ascending seconds.');
  const between = times.find((time) => Math.abs(time / sampleTime - Math.round(time / sampleTime)) > 1e-6);
  if (between === undefined) return times;
  throw new MorError(
    'invalid-argument',
    `The time ${between} s is not a multiple of the sample time, ${sampleTime} s.`,
  );
}

function inputSamples(input: ForcedOptions['input']): DenseMatrix {
  const isList = typeof (input as ArrayLike<unknown> | undefined)?.[0] === 'number';
  const samples = isList
    ? columnVector(input as ArrayLike<number>)
    : DenseMatrix.from(input as MatrixLike, 'The input');
  requireFinite(samples, 'The input');
  return samples;
}
