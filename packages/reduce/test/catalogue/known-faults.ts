import type { Run } from './run.js';

/** Requests on which a method does not keep a guarantee that it claims. */
export interface KnownFault {
  readonly method: string;
  readonly guarantee: string;
  readonly what: string;
  shows(run: Run): boolean;
}

/** Each is tested to be still there, so that its entry has to go when the method or the claim is corrected. */
export const knownFaults: readonly KnownFault[] = [
  {
    method: '2d-separable',
    guarantee: 'error bound',
    what: 'with a weight it gives no bound',
    shows: ({ options }) => (options.inputWeight ?? options.outputWeight) !== undefined,
  },
  {
    method: 'auto',
    guarantee: 'no worse than plain truncation',
    what: 'for a 2-D model with a weight it does not try the unweighted truncation, which can win',
    shows: ({ subject, options }) => subject.model.kind === 'kernel' && options.inputWeight !== undefined,
  },
];
