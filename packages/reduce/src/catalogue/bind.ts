import { MorError } from '@mor/linalg';
import { requireChoice } from '@mor/lti/internal';
import type { Model } from '../model.js';
import { focusParts, type ReducerOptions } from '../options.js';
import type { Outcome } from '../result.js';
import type { Method, MethodOptions, Prepared } from './method.js';

const switches = [
  'mirrorWeights',
  'mergeWeights',
  'reflectUnstable',
  'requireStable',
  'refit',
  'quadrants',
  'correlate',
  'keepBrightness',
];
/** Fields of a method's result that say something the common ones do not. */
const reported = [
  'passive',
  'passivityMargin',
  'relativeErrorBound',
  'regularization',
  'minimumPhase',
  'length',
  'firError',
];

function requireApplicable(
  { name, time, focus, needsFocus, parameters }: Method,
  model: Model,
  options: ReducerOptions,
): void {
  if (time !== 'both' && 'sampleTime' in model && model.sampleTime > 0 !== (time === 'discrete')) {
    throw new MorError(
      'unsupported',
      `The method ${name} needs a ${time}-time model, and this one is not. The method auto takes both.`,
    );
  }
  if (needsFocus && !focusParts(options).some((part) => focus.includes(part))) {
    const needs = focus.map((part) => (part === 'weights' ? 'an input or output weight' : `a ${part}`));
    throw new MorError('invalid-argument', `The method ${name} needs ${needs.join(' or ')}.`);
  }
  for (const [key, value] of Object.entries(options.parameters ?? {})) {
    if (parameters.length === 0)
      throw new MorError('invalid-argument', `The method ${name} has no parameters, but ${key} is set.`);
    requireChoice(key, parameters, `A parameter of ${name}`);
    if (switches.includes(key) && typeof value !== 'boolean') {
      throw new MorError(
        'invalid-argument',
        `The parameter ${key} must be true or false, but is ${String(value)}.`,
      );
    }
  }
}

function optionsFor(method: Method, options: ReducerOptions): MethodOptions<Model> {
  const {
    band,
    window,
    inputWeight,
    outputWeight,
    norm,
    solver,
    boundary,
    plant,
    allowUnstable,
    onProgress,
    signal,
    keep = [],
  } = options;
  const takes = (parameter: string): boolean => method.parameters.includes(parameter);
  return {
    ...{ norm, solver, boundary, plant, allowUnstable, onProgress, signal },
    ...(method.focus.includes('band') && { band }),
    ...(method.focus.includes('window') && { window }),
    ...(method.focus.includes('weights') && { inputWeight, outputWeight }),
    ...(keep.includes('dc') && takes('technique') && { technique: 'residualize' }),
    ...(keep.includes('stable') && takes('requireStable') && { requireStable: true }),
    ...options.parameters,
  };
}

/** Checks that the method suits the request, and prepares it with the options that concern it. */
export function bind(method: Method, model: Model, options: ReducerOptions): Prepared {
  requireApplicable(method, model, options);
  const prepared = method.prepare(model, optionsFor(method, options));
  const unused = focusParts(options).filter((part) => !method.focus.includes(part));
  return {
    reduce(target): Outcome {
      const { error, ...outcome } = prepared.reduce(target);
      const details = Object.entries(outcome).filter(
        (entry): entry is [string, never] =>
          reported.includes(entry[0]) && ['number', 'boolean'].includes(typeof entry[1]),
      );
      return {
        ...outcome,
        // What a method measured or bounded without a part of the focus does not speak of the error asked for.
        error: unused.length === 0 ? error : undefined,
        errorBound: unused.includes('weights') ? null : outcome.errorBound,
        details: { ...Object.fromEntries(details), ...outcome.details },
      };
    },
  };
}
