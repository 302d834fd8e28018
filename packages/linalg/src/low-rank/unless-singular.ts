import { MorError } from '../errors.js';

/** The result of `work`, or none if it meets a singular matrix. */
export function unlessSingular<T>(work: () => T): T | undefined {
  try {
    return work();
  } catch (error) {
    if (error instanceof MorError && error.code === 'singular') return undefined;
    throw error;
  }
}
