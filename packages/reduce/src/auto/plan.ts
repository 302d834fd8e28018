import { lazy } from '@mor/lti/internal';
import { bind } from '../catalogue/bind.js';
import { methodFor, type Subject } from '../catalogue/index.js';
import type { Prepared } from '../catalogue/method.js';
import type { Model } from '../model.js';
import type { ReducerOptions, Target } from '../options.js';
import type { Contest } from '../search/contest.js';
import { MorError } from '@mor/linalg';

/** Which candidates to enter in a contest. It is made once for a request, and keeps what its orders share. */
export interface Plan<Size extends Target = Target> {
  /** Unless `thorough`, only the candidates that cost little once the first order has been found. */
  enter(contest: Contest<Size>, thorough: boolean): void;
}

/** A method of the catalogue as a candidate. */
export interface Entry {
  readonly method: string;
  readonly parameters?: ReducerOptions['parameters'];
  /** How it appears among the candidates. Default: the method. */
  readonly label?: string;
  /** Whether it iterates afresh at each order. */
  readonly costly?: boolean;
}

/** Runs `compute` on the first call, and repeats its value or its failure on the later ones. */
export function once<Value>(compute: () => Value): () => Value {
  const settled = lazy(() => {
    try {
      return { value: compute() };
    } catch (error) {
      if (error instanceof MorError && error.code !== 'aborted') return { error };
      throw error;
    }
  });
  return () => {
    const result = settled();
    if ('error' in result) throw result.error;
    return result.value;
  };
}

/** The plan that enters each of a list of methods. The costly ones are left out at low effort. */
export function planOf(
  subject: Subject,
  model: Model,
  options: ReducerOptions,
  entries: readonly Entry[],
): Plan {
  const candidates = entries.map(({ method: name, parameters, label, costly }) => {
    const method = methodFor(subject, name);
    return {
      label: label ?? method.name,
      costly,
      prepared: once((): Prepared => bind(method, model, { ...options, parameters })),
    };
  });
  return {
    enter(contest, thorough) {
      for (const { label, costly, prepared } of candidates) {
        const skip = costly && (!thorough || options.effort === 'low') && contest.trials.length > 0;
        if (!skip) contest.enter(label, () => prepared().reduce(contest.target));
      }
    },
  };
}
