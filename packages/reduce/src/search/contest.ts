import { MorError } from '@mor/linalg';
import { attempt, UNMEASURABLE } from '@mor/linalg/internal';
import type { ModelError, NormName, RunOptions } from '@mor/lti';
import { checkpoint, unknownError } from '@mor/lti/internal';
import { type Model, type Order, orderOf, sizeOf } from '../model.js';
import type { Property, Target } from '../options.js';
import type { Candidate, Details, Outcome } from '../result.js';

/** Whether a model has what was asked of it, with the evidence. */
export interface Verdict {
  /** The first of the properties to keep that it lacks. */
  readonly lacks?: Property;
  /** A clause that says so better than the one in `faults`. */
  readonly fault?: string;
  readonly details?: Details;
}

/** What is wrong with a model that lacks a property. */
export const faults: Readonly<Record<Property, string>> = {
  stable: 'it is unstable',
  dc: 'its DC gain is not that of the model',
  passive: 'it is not passive',
};

/** Measures and verifies the candidates for one request. */
export interface Judge {
  /** With `estimate`, the figure may be a cheaper one from below. */
  measure(reduced: Model, estimate: boolean): ModelError;
  verify(outcome: Outcome): Verdict;
  /** Warnings on the chosen model that its error in the focus does not show. */
  caution?(reduced: Model): string[];
  /** Warnings on how the figures of a result are to be read. */
  remarks?(reduced: Model, error: ModelError): string[];
}

/** A candidate that gave a model. */
export interface Trial<Reduced extends Model = Model> {
  readonly method: string;
  readonly outcome: Outcome<Reduced>;
  readonly order: Order;
  readonly verdict: Verdict;
  error: ModelError;
  /** Whether the error is as good a figure as can be had. */
  settled: boolean;
  /** Why the error could not be measured, if so. It then counts as infinite. */
  unmeasured?: MorError;
}

/** A candidate that did not. */
interface Failure {
  readonly method: string;
  readonly cause: MorError;
}

/** Sorts by rising error. The difference of two infinities is NaN, which counts as a tie. */
export function byError(a: Trial, b: Trial): number {
  return a.error.absolute - b.error.absolute || 0;
}

/** The candidates for one target. A method that fails is recorded, and the others go on. */
export class Contest<Size extends Target = Target> {
  readonly target: Size;
  private readonly judge: Judge;
  private readonly run: RunOptions & { readonly norm: NormName };
  private readonly entries: (Trial | Failure)[] = [];

  constructor(target: Size, judge: Judge, run: RunOptions & { readonly norm: NormName }) {
    this.target = target;
    this.judge = judge;
    this.run = run;
  }

  get trials(): Trial[] {
    return this.entries.filter((entry) => 'outcome' in entry);
  }

  get failures(): MorError[] {
    return this.entries.flatMap((entry) => ('cause' in entry ? [entry.cause] : []));
  }

  get candidates(): Candidate[] {
    return this.entries.map((entry) =>
      'cause' in entry
        ? { method: entry.method, order: null, stable: null, error: null, rejected: entry.cause.message }
        : {
            method: entry.method,
            order: entry.order,
            stable: entry.outcome.stable,
            error: entry.error,
            rejected: entry.verdict.lacks ? (entry.verdict.fault ?? faults[entry.verdict.lacks]) : null,
          },
    );
  }

  /** Runs, verifies and measures a method, unless it has run already. */
  enter<Reduced extends Model>(method: string, reduce: () => Outcome<Reduced>): Trial<Reduced> | undefined {
    let entry = this.entries.find((known) => known.method === method);
    if (!entry) {
      const { order } = this.target;
      checkpoint(this.run, { stage: order === undefined ? method : `${method} at order ${String(order)}` });
      try {
        const outcome = reduce();
        const measured = outcome.error
          ? { error: outcome.error, settled: true }
          : this.measure(outcome.model, true);
        entry = {
          method,
          outcome,
          order: orderOf(outcome.model),
          verdict: this.judge.verify(outcome),
          ...measured,
        };
      } catch (cause) {
        if (!(cause instanceof MorError) || cause.code === 'aborted') throw cause;
        entry = { method, cause };
      }
      this.entries.push(entry);
    }
    return 'outcome' in entry ? (entry as Trial<Reduced>) : undefined;
  }

  /** The acceptable trials, best first. Under a tolerance the smallest that meets it is the best; ties go to the earlier. */
  ranking(): Trial[] {
    const { tolerance } = this.target;
    const size = ({ error, order }: Trial): number =>
      tolerance !== undefined && error.relative <= tolerance ? sizeOf(order) : Infinity;

    return this.trials
      .filter(({ verdict }) => !verdict.lacks)
      .sort((a, b) => size(a) - size(b) || byError(a, b));
  }

  /** The best trial, measured in full. Estimates are from below, so only a leader ever needs that. */
  winner(): Trial | undefined {
    for (;;) {
      const [leader] = this.ranking();
      if (!leader || leader.settled) return leader;
      Object.assign(leader, this.measure(leader.outcome.model, false));
    }
  }

  /** A model whose error cannot be measured stays a candidate, behind all that were measured. */
  private measure(model: Model, estimate: boolean): Pick<Trial, 'error' | 'settled' | 'unmeasured'> {
    const found = attempt(() => this.judge.measure(model, estimate), UNMEASURABLE);
    if (!(found instanceof MorError)) return { error: found, settled: found.exact || !estimate };
    return { error: unknownError(this.run.norm), settled: true, unmeasured: found };
  }
}
