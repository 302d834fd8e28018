import { MorError } from '@mor/linalg';
import type { ModelError, NormName } from '@mor/lti';
import { lazy, requireChoice } from '@mor/lti/internal';
import { requireRoesser, type Roesser } from '../model/roesser.js';
import { requireStable } from './stability.js';
import {
  differenceSurface,
  h2Norm,
  modelSurface,
  productSurface,
  supNorm,
  type SupNorm,
  type Surface,
} from './surface.js';

/** Where the accuracy of a reduced 2-D model matters. A weight with one input and output serves all channels. */
export interface RoesserFocus {
  /** V in the error W (F − Fr) V. */
  readonly inputWeight?: Roesser;
  /** W in the error W (F − Fr) V. */
  readonly outputWeight?: Roesser;
}

/** Options of {@link roesserError}. */
export interface RoesserErrorOptions extends RoesserFocus {
  /** `hinf`, the default, is the largest gain over all pairs of frequencies; `h2` is the root mean square. */
  readonly norm?: NormName;
}

/** Measures a response against a fixed one. Above the relative error `enough` it may return a lower figure. */
export type SurfaceMeter = (reduced: Surface, enough?: number) => ModelError;

/** The largest gain of a stable model. No exact test exists in two dimensions: this is an estimate from below. */
export function roesserSupNorm(model: Roesser): SupNorm {
  requireStable(model, 'The model', 'Its gain is unbounded.');
  return supNorm(modelSurface(model));
}

/** The norm of W (F − Fr) V, and its ratio to that of W F V. Both are sampled estimates. */
export function roesserError(full: Roesser, reduced: Roesser, options: RoesserErrorOptions = {}): ModelError {
  requireStable(full, 'The full model', 'Its error has no norm.');
  requireStable(reduced, 'The reduced model', 'Its error has no norm.');
  if (full.outputs !== reduced.outputs || full.inputs !== reduced.inputs) {
    throw new MorError(
      'dimension-mismatch',
      `The full model has ${full.outputs} outputs and ${full.inputs} inputs, but the reduced one ${reduced.outputs} and ${reduced.inputs}.`,
    );
  }
  return surfaceMeter(modelSurface(full), options)(modelSurface(reduced));
}

/** A meter for many responses against one, whose own norm is found once. */
export function surfaceMeter(full: Surface, options: RoesserErrorOptions): SurfaceMeter {
  const { norm = 'hinf' } = options;
  requireChoice(norm, ['hinf', 'h2'], 'norm');
  requireWeightsFit(full, options);
  const [V, W] = [options.inputWeight, options.outputWeight].map((weight) => weight && modelSurface(weight));
  const normOf = (surface: Surface, enough?: number): number => {
    const right = V ? productSurface(surface, V) : surface;
    const weighted = W ? productSurface(W, right) : right;
    return norm === 'h2' ? h2Norm(weighted) : supNorm(weighted, enough).value;
  };
  const size = lazy(() => normOf(full));
  return (reduced, enough) => {
    const absolute = normOf(differenceSurface(full, reduced), enough && enough * size());
    return { norm, absolute, relative: absolute === 0 ? 0 : absolute / size(), exact: false };
  };
}

/** Throws unless the weights are stable and of a size that suits the model. */
export function requireWeightsFit(model: Pick<Roesser, 'inputs' | 'outputs'>, focus: RoesserFocus): void {
  for (const key of ['band', 'window'] as const) {
    if ((focus as Record<string, unknown>)[key] === undefined) continue;
    throw new MorError(
      'unsupported',
      `A 2-D model takes no ${key}. Use an inputWeight that is large where it matters.`,
    );
  }
  for (const [side, facing] of [
    ['input', 'output'],
    ['output', 'input'],
  ] as const) {
    const weight = focus[`${side}Weight`];
    if (weight === undefined) continue;
    requireRoesser(weight, `The ${side} weight`);
    requireStable(weight, `The ${side} weight`, 'Use a stable one of the same magnitude.');
    const [has, needs] = [weight[`${facing}s`], model[`${side}s`]];
    if (has === needs || weight.inputs * weight.outputs === 1) continue;
    throw new MorError(
      'dimension-mismatch',
      `The ${side} weight needs an ${facing} for each ${side} of the model: ${needs}, but it has ${has}.`,
    );
  }
}
