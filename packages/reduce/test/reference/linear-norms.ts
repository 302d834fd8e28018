import type { NormName, StateSpace } from '@mor/lti';
import { FAR, integral, maximum, type Range, sum } from './calculus.js';
import { solve } from './elimination.js';
import { flow, type Limits } from './gramian.js';
import {
  allFrequencies,
  impulseResponse,
  type Linear,
  realization,
  resolvent,
  type Response,
  responseOf,
} from './linear.js';
import { Matrix } from './matrix.js';
import { resolvingPoints } from './phase.js';

export interface LinearMeasure extends Limits {
  readonly norm: NormName;
  readonly inputWeight?: Linear;
  readonly outputWeight?: Linear;
  /** Makes the models controllers, whose input weight is the closed loop `P (I + K P)⁻¹`. */
  readonly plant?: StateSpace;
}

/** Two feedthroughs that differ by less are the same, but for rounding. */
const NO_FEEDTHROUGH = 1e-12;

/** The norm of `W (G − Gr) V`. With no Gr it is that of `W G V`, less a feedthrough that would make it infinite. */
export function linearDistance(full: Linear, reduced: Linear | undefined, measure: LinearMeasure): number {
  const { norm, band, window } = measure;
  if (window && (measure.inputWeight || measure.outputWeight))
    throw new Error('The reference takes a window or weights, not both.');
  if (window && !band && norm === 'h2') return Math.sqrt(energyInWindow(full, reduced, window));

  const difference = differenceOf(full, reduced, (model) =>
    window ? cutResponse(model, window) : responseOf(model),
  );
  const error = weighted(difference, full, measure);
  const unit = full.sampleTime || 1;
  const range: Range = band ? [band[0] * unit, band[1] * unit] : allFrequencies(full);
  // Only a reduced model has sharp resonances: the tests choose the others.
  if (norm === 'hinf') return maximum((at) => error(at).gain(), resolvingPoints(reduced ?? full, range));
  if (range[1] < Infinity) return Math.sqrt(integral((at) => error(at).energy(), range) / Math.PI);
  const direct = error(FAR ** 2);
  if (reduced && direct.gain() > NO_FEEDTHROUGH) return Infinity;
  return Math.sqrt(integral((at) => error(at).minus(direct).energy(), range) / Math.PI);
}

function differenceOf(
  full: Linear,
  reduced: Linear | undefined,
  evaluate: (model: Linear) => Response,
): Response {
  const [first, second] = [evaluate(full), reduced && evaluate(reduced)];
  return second ? (at) => first(at).minus(second(at)) : first;
}

function weighted(
  response: Response,
  full: Linear,
  { inputWeight, outputWeight, plant }: LinearMeasure,
): Response {
  const [V, W, P] = [inputWeight, outputWeight, plant].map((model) => model && responseOf(model));
  // P (I + K P)⁻¹ = (I + P K)⁻¹ P.
  const right: Response | undefined = P
    ? (at) => solve(P(at).times(responseOf(full)(at)).shifted([1, 0]), P(at))
    : V;
  return (at) =>
    [W?.(at), response(at), right?.(at)].filter((factor) => !!factor).reduce((a, b) => a.times(b));
}

/** The samples of the impulse response at `start < k T ≤ end`, and at 0 if the window starts there. Others are 0. */
function cutSamples(model: Linear, window: Range): Matrix[] {
  const [first, last] = window.map((time) => Math.floor(time / model.sampleTime));
  return impulseResponse(model, last).map((sample, k) => sample.scaled(Number(k > first || first === 0)));
}

function energyInWindow(full: Linear, reduced: Linear | undefined, window: Range): number {
  if (full.sampleTime > 0) {
    const others = reduced && cutSamples(reduced, window);
    return sum(
      cutSamples(full, window).map((sample, k) => (others ? sample.minus(others[k]) : sample).energy()),
    );
  }
  const impulse =
    reduced && window[0] === 0 && Matrix.from(full.D).minus(Matrix.from(reduced.D)).gain() > NO_FEEDTHROUGH;
  if (impulse) return Infinity;
  const error = differenceOf(full, reduced, (model) => {
    const { A, B, C } = realization(model);
    const stateAt = flow(A, B, window[1]);
    return (time) => C.times(stateAt(time));
  });
  return integral((time) => error(time).energy(), window);
}

/** The Fourier transform of the part of the impulse response that lies in the window. */
function cutResponse(model: Linear, window: Range): Response {
  const delayed = (value: Matrix, phase: number): Matrix => value.scaled(Math.cos(phase), -Math.sin(phase));
  if (model.sampleTime > 0) {
    const samples = cutSamples(model, window);
    return (at) =>
      samples.map((sample, k) => delayed(sample, k * at)).reduce((total, term) => total.plus(term));
  }
  const { A, B, C, D } = realization(model);
  const [early, late] = window.map(flow(A, B, window[1]));
  return (at) => {
    const source = delayed(early, at * window[0]).minus(delayed(late, at * window[1]));
    return C.times(resolvent(A, [0, at], source)).plus(D, Number(window[0] === 0));
  };
}
