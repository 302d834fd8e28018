import type { ModelOptions } from '@mor/io';
import type { Effort, ReducerOptions } from '@mor/reduce';
import type { Dropped } from '../file-drop';

export type Reading = Pick<ModelOptions, 'sampleTime' | 'variable' | 'names'>;

export interface ReduceRequest {
  /** The name of an example, or the reader's files. */
  readonly source: string | Dropped;
  /** How to find the model in those files. */
  readonly reading: Reading;
  readonly focus: 'everything' | 'band' | 'window';
  /** The ends of the band or the window; a missing one is open. */
  readonly from?: number;
  readonly to?: number;
  readonly method: string;
  /** Of `auto`. */
  readonly effort: Effort;
  readonly keepDc: boolean;
  readonly order: number;
}

/** The options of `reducer` that the request stands for. */
export function optionsOf({
  focus,
  from = 0,
  to = Infinity,
  method,
  effort,
  keepDc,
}: ReduceRequest): ReducerOptions {
  return {
    ...(method === 'auto' ? { effort } : { method }),
    ...(focus !== 'everything' && { [focus]: [from, to] }),
    ...(keepDc && { keep: ['dc'] }),
  };
}
