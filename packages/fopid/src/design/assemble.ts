import { Complex } from '@mor/linalg';
import type { ReductionResult } from '@mor/lti';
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
