/** What went wrong, for programs to branch on. Codes keep their meaning in every release. */
export type ErrorCode =
  /** An argument or option is out of range or of the wrong type. */
  | 'invalid-argument'
  /** Sizes do not fit together. */
  | 'dimension-mismatch'
  /** The data hold NaN or an infinity. */
  | 'not-finite'
  /** A matrix or an equation is singular to working precision. */
  | 'singular'
  /** A matrix that must be positive (semi)definite is not. */
  | 'not-positive-definite'
  /** The equation or problem has no solution of the kind asked for. */
  | 'no-solution'
  /** An iteration ran out of steps or broke down. */
  | 'no-convergence'
  /** The result exceeds the range of a double. */
  | 'overflow'
  /** The input exceeds a stated limit, or the memory available. */
  | 'too-large'
  /** The method needs a stable model, matrix or weight. */
  | 'unstable'
  /** The method needs a passive model. */
  | 'not-passive'
  /** Continuous and discrete time, or two sample times, were mixed. */
  | 'sample-time-mismatch'
  /** No model of the requested order exists. */
  | 'invalid-order'
  /** No order meets the tolerance. */
  | 'tolerance-not-met'
  /** The method does not apply to this kind of model or request. */
  | 'unsupported'
  /** A file is cut off, corrupt or ambiguous. */
  | 'invalid-file'
  /** A file is valid, but in a format that cannot be read or written. */
  | 'unsupported-format'
  /** A file lacks a matrix that the model needs. */
  | 'missing-variable'
  /** The file system refused. */
  | 'file-access'
  /** The caller's `AbortSignal` fired. */
  | 'aborted';

/** The one error class of all packages. Its message gives the cause, the numbers and the next step. */
export class MorError extends Error {
  override readonly name = 'MorError';
  readonly code: ErrorCode;

  constructor(code: ErrorCode, message: string, options?: ErrorOptions) {
    super(message, options);
    this.code = code;
  }
}
