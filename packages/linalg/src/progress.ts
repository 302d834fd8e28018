import { MorError } from './errors.js';

/** A report from a long computation. */
export interface Progress {
  /** What is being computed, in words. */
  readonly stage: string;
  readonly iteration?: number;
  /** The residual or change that the stage drives to zero. */
  readonly residual?: number;
}

/** Options of every long computation. */
export interface RunOptions {
  readonly onProgress?: (progress: Progress) => void;
  /** Checked at each report. The work is synchronous, so abort beforehand or from `onProgress`. */
  readonly signal?: AbortSignal;
}

/** Reports progress, and throws `aborted` if the signal has fired. */
export function checkpoint({ onProgress, signal }: RunOptions, progress: Progress): void {
  if (!signal?.aborted) onProgress?.(progress);
  if (signal?.aborted)
    throw new MorError('aborted', `Aborted at: ${progress.stage}.`, { cause: signal.reason });
}
