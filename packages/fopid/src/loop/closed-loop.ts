import { Complex, MorError } from '@mor/linalg';
import {
  dcGain,
  type DenseStateSpace,
  discretize,
  feedback,
  poles,
  schurForm,
  series,
  type StateSpace,
  staticGain,
} from '@mor/lti';
import {
  axisPoint,
  evaluateDense,
  requireDenseSize,
  requirePositive,
  requireStateSpace,
} from '@mor/lti/internal';
import { exactResponse, powerSeries, powersOf } from '../design/exact.js';
import { type FopidParameters, maxFopidLength } from '../design/parameters.js';
import { angleGrid } from '../design/sampling.js';
import { gainOf, modalResponse, toStateSpace } from '../modal/terms.js';
import { type ControllerCoefficients, createController } from '../runtime.js';
import { stabilizesExactly } from './exact-stability.js';
import { type CircleFunction, findMargins, type Margins } from './margins.js';
import { loopStep } from './step.js';

/** Below this angle the rounding of a double integrator's poles would show. */
const LOWEST_ANGLE = 1e-7;
/** The plant is sampled this far out, so that no search lands on an undamped pole. */
const OUTSIDE = 1 + 1e-13;

/** One controller in the loop `y = P C (r − y)`, without output limits. */
export interface LoopReport extends Margins {
  readonly stable: boolean;
  /** The final value of the step response; `null` if the loop is unstable. */
  readonly dcGain: number | null;
  /** By what fraction the simulated response passes its final value; `null` if the loop is unstable. */
  readonly overshoot: number | null;
  /** y after a unit step of r. It ends early where it diverges past 1e6. */
  readonly output: Float64Array;
  /** The controller's output in the same run. */
  readonly control: Float64Array;
}

/** The exact and the reduced controller around one plant. */
export interface LoopComparison {
  /** The times of the step responses, in seconds. */
  readonly times: Float64Array;
  /** Its stability is judged by the argument principle, on an adaptive grid. */
  readonly exact: LoopReport;
  /** Its stability is judged by the closed-loop poles. */
  readonly reduced: LoopReport & { readonly spectralRadius: number };
}

/**
 * Closes a unity negative feedback loop around a SISO plant, with the exact and with the reduced controller.
 * A continuous plant gets a zero-order hold. `duration`, in seconds, defaults to five periods of the crossover,
 * within 200 to 100,000 samples; fewer for a large plant.
 */
export function closedLoop(
  design: { readonly parameters: FopidParameters; readonly coefficients: ControllerCoefficients },
  plant: StateSpace,
  { duration }: { readonly duration?: number } = {},
): LoopComparison {
  const { parameters, coefficients } = design;
  const { kp, ki, sampleTime } = parameters;
  const sampled = samplePlant(plant, sampleTime);
  const plantPoles = poles(sampled);
  const plantResponse = plantOnCircle(sampled);
  // A plant of order n turns its phase by up to nπ, evenly so if it is a delay.
  const grid = angleGrid(LOWEST_ANGLE, Math.PI, 60 + Math.min(10 * sampled.states, 600), plantPoles);
  const marginsOf = (controller: CircleFunction): Margins =>
    findMargins((theta) => Complex.multiply(controller(theta), plantResponse(theta)), grid, sampleTime);
  const exactMargins = marginsOf((theta) => exactResponse(parameters, theta));
  const samples = countSamples(duration, exactMargins.gainCrossover, sampleTime, sampled.states);

  const report = (
    margins: Margins,
    stable: boolean,
    taps: Float64Array,
    finalValue: () => number,
  ): LoopReport => {
    const { output, control } = loopStep(sampled, taps);
    const final = stable ? finalValue() : null;
    const overshoot = final && output.reduce((most, value) => Math.max(most, value / final - 1), 0);
    return { stable, ...margins, dcGain: final, overshoot, output, control };
  };
  const close = (controller: StateSpace): DenseStateSpace => feedback(series(controller, sampled));

  // The states behind a zero gain never reach the plant.
  const active = {
    ...coefficients,
    terms: coefficients.terms.filter((term) => gainOf(term, coefficients.gains) !== 0),
  };
  const reducedLoop = close(toStateSpace(active, sampleTime));
  const spectralRadius = Math.max(0, ...poles(reducedLoop).map(Complex.abs));
  const { step } = createController(active);
  const reducedTaps = Float64Array.from({ length: samples }, (_, k) => step(Number(k === 0)));
  const exactTaps = powerSeries(powersOf(parameters), sampleTime, samples - 1);
  return {
    times: Float64Array.from({ length: samples }, (_, k) => k * sampleTime),
    exact: report(
      exactMargins,
      stabilizesExactly(parameters, plantResponse, plantPoles, grid),
      exactTaps,
      () => (ki === 0 ? dcGain(close(staticGain(kp, sampleTime))).get(0, 0) : 1),
    ),
    reduced: {
      ...report(
        marginsOf((theta) => modalResponse(active, theta)),
        spectralRadius < 1 - 1e-13,
        reducedTaps,
        () => dcGain(reducedLoop).get(0, 0),
      ),
      spectralRadius,
    },
  };
}

function samplePlant(plant: StateSpace, sampleTime: number): DenseStateSpace {
  requireStateSpace(plant, 'The plant');
  requireDenseSize(plant, 'The closed loop');
  if (plant.inputs !== 1 || plant.outputs !== 1) {
    throw new MorError(
      'dimension-mismatch',
      `The plant must have one input and one output, but has ${plant.inputs} and ${plant.outputs}. Select one channel.`,
    );
  }
  if (plant.sampleTime === 0) return schurForm(discretize(plant, { sampleTime, method: 'zoh' }));
  if (Math.abs(plant.sampleTime - sampleTime) <= 1e-12 * sampleTime) return schurForm(plant);
  throw new MorError(
    'sample-time-mismatch',
    `The plant has the sample time ${plant.sampleTime} s, but the controller ${sampleTime} s. Make them equal, or give a continuous plant.`,
  );
}

/** The plant's response, remembered: both loops and the stability test share one grid. */
function plantOnCircle(plant: DenseStateSpace): CircleFunction {
  const known = new Map<number, Complex>();
  return (theta) => {
    const value =
      known.get(theta) ?? evaluateDense(plant, [Complex.scale(axisPoint(theta, true), OUTSIDE)])[0].get(0, 0);
    known.set(theta, value);
    return value;
  };
}

function countSamples(
  duration: number | undefined,
  crossover: number | null,
  sampleTime: number,
  states: number,
): number {
  if (duration === undefined) {
    const affordable = Math.min(100_000, 5e8 / states ** 2);
    return (
      Math.ceil(
        Math.max(Math.min((10 * Math.PI) / ((crossover ?? Infinity) * sampleTime), affordable), 200),
      ) + 1
    );
  }
  requirePositive(duration, 'The duration');
  const steps = Math.round(duration / sampleTime);
  if (steps <= maxFopidLength) return steps + 1;
  throw new MorError(
    'too-large',
    `A duration of ${duration} s is ${steps} samples; the limit is ${maxFopidLength}. Shorten it.`,
  );
}
