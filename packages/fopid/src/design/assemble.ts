import { Complex, MorError } from '@mor/linalg';
import type { ReductionResult } from '@mor/lti';
import { checkpoint } from '@mor/lti/internal';
import { closedLoop, type LoopComparison } from '../loop/closed-loop.js';
import {
  type Block,
  countStates,
  gainOf,
  isIntegrator,
  poleOffsets,
  type Term,
  toStateSpace,
} from '../modal/terms.js';
import type { ControllerCoefficients, Gains } from '../runtime.js';
import { type FopidError, measureError } from './measure.js';
import type { FopidMethod } from './method-names.js';
import { brief, type FopidParameters, type Problem } from './parameters.js';

/** The relative error above which a design warns. */
const LARGE_ERROR = 0.1;

/** A controller of finite order, with the evidence. */
export interface FopidDesign extends ReductionResult {
  readonly method: FopidMethod;
  readonly parameters: FopidParameters;
  /** The number of states, integrators included. */
  readonly order: number;
  /** The controller in modal delta form, for `createController` of `@mor/fopid/runtime`. Plain data. */
  readonly coefficients: ControllerCoefficients;
  readonly error: FopidError;
  /** The limit of `q^m Cr` at zero frequency, for m integrators; 0 if there is none. */
  readonly integratorGain: number;
  /** Whether every pole but the integrators lies inside the unit circle. */
  readonly stable: boolean;
  /** 1 less the largest modulus of those poles. */
  readonly stabilityMargin: number;
  /** The closed loop, if a plant was given. */
  readonly loop?: LoopComparison;
}

/** See {@link FopidDesign.integratorGain}. */
export function integratorGainOf(terms: readonly Term[], parameters: FopidParameters): number {
  for (const term of terms) {
    const chain = term.blocks.find(isIntegrator)?.output;
    if (chain) return (gainOf(term, parameters) * chain[0]) / parameters.sampleTime ** chain.length;
  }
  return 0;
}

/** The relative error of the terms on the problem's band. */
export function relativeError(terms: readonly Term[], { parameters, band }: Problem): number {
  return measureError({ gains: parameters, terms }, parameters, band).relative;
}

/** The terms of a method, measured and checked. */
export function assemble(
  method: FopidMethod,
  terms: readonly Term[],
  problem: Problem,
  notes: readonly string[] = [],
): FopidDesign {
  const { parameters, band, options } = problem;
  const { kp, ki, kd, sampleTime } = parameters;
  const gains: Gains = { kp, ki, kd };
  const coefficients = {
    gains,
    terms: terms.map((term) => ({
      ...term,
      blocks: term.blocks.map((block) => ({
        ...block,
        integrating: term.gain ? term.gain === 'ki' : isSlow(block, parameters),
      })),
    })),
  };
  const modes = terms.flatMap(({ blocks }) =>
    blocks.filter((block) => !isIntegrator(block)).flatMap(poleOffsets),
  );
  const stabilityMargin = Math.min(
    1,
    ...modes.map(({ re, im }) => -(2 * re + re * re + im * im) / (1 + Math.hypot(1 + re, im))),
  );
  const error = measureError(coefficients, parameters, band);
  const integratorGain = integratorGainOf(terms, parameters);
  const loop = options.plant && closedLoop({ parameters, coefficients }, options.plant);

  const warnings = [...notes];
  if (stabilityMargin <= 0)
    warnings.push(
      `The controller is not stable: it has a pole of modulus ${brief(1 - stabilityMargin, 6)}. Use firbt.`,
    );
  if (ki !== 0 && integratorGain === 0)
    warnings.push(`${method} has no integrator, so a loop keeps a steady-state error. firbt has one.`);
  if (options.tolerance === undefined && error.relative > LARGE_ERROR) {
    warnings.push(
      `The relative error reaches ${brief(100 * error.relative)}% at ${brief(error.frequency)} rad/s. Raise the order, or give a tolerance.`,
    );
  }
  if (loop && !loop.reduced.stable) {
    const cause = loop.exact.stable
      ? 'although that of the exact controller is stable. Raise the order.'
      : 'as is that of the exact controller. Retune the gains.';
    warnings.push(
      `The closed loop is unstable (a pole of modulus ${brief(loop.reduced.spectralRadius, 7)}), ${cause}`,
    );
  }
  return {
    method,
    parameters,
    order: countStates(terms),
    model: toStateSpace(coefficients, sampleTime),
    coefficients,
    error,
    errorBound: null,
    integratorGain,
    stable: stabilityMargin > 0,
    stabilityMargin,
    warnings,
    ...(loop && { loop }),
  };
}

/** Whether a block lies below the frequency at which the derivative overtakes the integral. */
function isSlow(block: Block, { ki, kd, lambda, mu, sampleTime }: FopidParameters): boolean {
  const crossover = sampleTime * Math.abs(ki / kd) ** (1 / (lambda + mu));
  return poleOffsets(block).some((offset) => Complex.abs(offset) < crossover);
}

/** Keeps the best of the candidates for a tolerance. */
export class ToleranceSearch {
  private best = { error: Infinity, order: 0 };
  private readonly problem: Problem;
  private readonly tolerance: number;

  constructor(problem: Problem, tolerance: number) {
    this.problem = problem;
    this.tolerance = tolerance;
  }

  /** Whether the candidate meets the tolerance. */
  accepts(terms: readonly Term[], order: number): boolean {
    const error = relativeError(terms, this.problem);
    checkpoint(this.problem.options, { stage: 'choosing the order', iteration: order, residual: error });
    if (error < this.best.error) this.best = { error, order };
    return error <= this.tolerance;
  }

  /** The refusal, once no candidate is left. */
  failure(method: FopidMethod, remedy: string): MorError {
    const { error, order } = this.best;
    const best = order
      ? `the best is ${brief(error)} at order ${order}`
      : 'no order has an integrator of the right sign';
    const [low, high] = this.problem.band;
    return new MorError(
      'tolerance-not-met',
      `${method} cannot reach a relative error of ${this.tolerance} on [${brief(low)}, ${brief(high)}] rad/s: ${best}. ${remedy}`,
    );
  }
}

/** The states of a comparison method if nothing is asked: as many as firbt has by default. */
export const DEFAULT_STATES = 11;
/** The most states that a search by tolerance tries. */
export const SEARCHED_STATES = 48;

/** The design of a comparison method, whose `build` takes a number of states, from `least` up. */
export function assembleByTarget(
  method: FopidMethod,
  problem: Problem,
  least: number,
  build: (states: number) => Term[],
): FopidDesign {
  const { order = DEFAULT_STATES, tolerance } = problem.options;
  if (tolerance === undefined) {
    if (order >= least) return assemble(method, build(order), problem);
    throw new MorError(
      'invalid-order',
      `${method} needs at least ${least} states for this controller, but the order is ${order}.`,
    );
  }
  const search = new ToleranceSearch(problem, tolerance);
  for (let states = Math.max(least, 1); states <= SEARCHED_STATES; states++) {
    const terms = build(states);
    if (search.accepts(terms, countStates(terms))) return assemble(method, terms, problem);
  }
  throw search.failure(method, 'Narrow the band, or use firbt.');
}

/** The terms whose gain is not zero, as that gain and its exponent. They must lie below 1 or, if `closed`, at it. */
export function fractionalParts(
  method: FopidMethod,
  parameters: FopidParameters,
  closed: boolean = false,
): ['ki' | 'kd', number][] {
  const parts = (
    [
      ['ki', 'lambda'],
      ['kd', 'mu'],
    ] as const
  ).filter(([gain]) => parameters[gain] !== 0);
  return parts.map(([gain, name]) => {
    const exponent = parameters[name];
    if (exponent < 1 || (closed && exponent === 1)) return [gain, exponent];
    throw new MorError(
      'unsupported',
      `${method} needs ${name} ${closed ? 'up to' : 'below'} 1, but it is ${exponent}. Use firbt.`,
    );
  });
}
