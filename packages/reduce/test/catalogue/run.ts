import { reduce, type Reduction } from '../../src/index.js';
import { distance } from '../reference/distance.js';
import { isStable } from '../reference/stability.js';
import type { Request } from './requests.js';

/** A request with its result, and the true error of that. */
export interface Run extends Request {
  readonly result: Reduction;
  /** By the reference, in the focus and the norm of the request. */
  readonly error: number;
}

export function run(request: Request): Run {
  const { subject, options } = request;
  const result = reduce(subject.model, options);
  const diverges = !options.band && !options.window && !subject.unstablePole && !isStable(result.model);
  return { ...request, result, error: diverges ? Infinity : distance(subject.model, result.model, options) };
}
