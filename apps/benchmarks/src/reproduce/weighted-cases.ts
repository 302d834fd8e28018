import { type WeightedVariant, weightedTruncation } from '@mor/balanced';
import { splitStable } from '@mor/lti';
import type { Adapter, Method } from './adapter.js';
import { leading } from './compare.js';
import { peakError, poleSet, sampleTimeOf, systemOf, weightsOf } from './systems.js';

const techniques = { truncate: 'truncate', spa: 'residualize', hankel: 'hankel' } as const;
const repairs = { abs: 'absolute', positive: 'positive', shift: 'shift', shiftSqrt: 'shift-root' } as const;

function weighted(variant: WeightedVariant, repaired: boolean = false): Method {
  return async (input) => {
    const sampleTime = sampleTimeOf(input);
    const system = await systemOf(input, sampleTime);
    const weights = weightsOf(input, sampleTime);
    const keepUnstable = input.boolean('keepUnstable', false);
    const technique = input.lookup('technique', techniques, 'truncate');
    const repair = repaired ? input.lookup('rule', repairs, 'abs') : undefined;
    const gamma = repaired ? input.optional('gamma', input.number) : undefined;
    const result = weightedTruncation(system, {
      ...weights,
      variant,
      technique,
      repair,
      shiftFactor: repair?.startsWith('shift') ? gamma : undefined,
      order: input.number('order'),
      alpha: input.optional('alpha', input.number),
      beta: input.optional('beta', input.number),
      mirrorWeights: input.optional('mirrorWeights', input.boolean),
    });

    const { model, errorBound } = result;
    const weightedError = (): number =>
      keepUnstable
        ? peakError(splitStable(system).stable, splitStable(model).stable, weights)
        : peakError(system, model, weights);
    // The cases of this technique state no error, only that it stays within the bound.
    if (technique === 'hankel' && errorBound !== null && weightedError() > errorBound * (1 + 1e-6))
      throw new Error(`The weighted error ${weightedError()} exceeds the bound ${errorBound}.`);
    return {
      singularValues: leading(result.singularValues),
      poles: poleSet(model),
      stable: result.stable,
      weightedError,
      bound: errorBound,
      paperBound: result.nominalBound,
      rankCondition: errorBound !== null,
    };
  };
}

/** The three papers on weighted truncation compare with each other, and their cases have one form. */
export const weightedCases: Adapter = {
  methods: {
    enns: weighted('enns'),
    repairedEnns: weighted('enns', true),
    wang: weighted('wang'),
    linChiu: weighted('lin-chiu'),
    vargaAnderson: weighted('varga-anderson'),
    partialFraction: weighted('partial-fraction'),
    sreeramGhafoor: weighted('sreeram-ghafoor'),
    sreeramSahlan: weighted('sreeram-sahlan'),
    mudaSreeramIu: weighted('muda-sreeram-iu'),
  },
  refusals: {
    'rank condition fails': /out of its range/,
    'weighted Gramian is zero': /Gramian is zero/,
    'system and weight share a pole': /share a pole/,
    'matching equations have no solution': /matching equations/,
  },
};
