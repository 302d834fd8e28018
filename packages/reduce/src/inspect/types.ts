import type { Stability } from '@mor/lti';
import type { Model, Order } from '../model.js';

/** What a model is. */
export interface ModelDescription {
  readonly kind: Model['kind'];
  readonly states: Order;
  readonly inputs: number;
  readonly outputs: number;
  /** In seconds; 0 means continuous time. A 2-D model has 1, a pixel. */
  readonly sampleTime: number;
  /** A pole on the boundary counts as `unstable`. */
  readonly verdict: Stability['verdict'];
  /** Whether the verdict is `stable`. */
  readonly stable: boolean;
  /** False if the verdict is `undecided`, or rests on some of the poles or on a sweep. */
  readonly exact: boolean;
  /** A sentence on what the verdict rests on, on what is unstable, or on why it is undecided. */
  readonly summary: string;
  /** The orders of a fractional model. */
  readonly alpha?: number | readonly number[];
  /** For a state-space model, the path that `solver: 'auto'` tries first. */
  readonly solver?: 'dense' | 'sparse';
}

/** The Hankel singular values of a model, or those of the balancing that its kind has. */
export interface SingularValues {
  /** Of the stable part, descending; for a 2-D model, a list for each direction. */
  readonly values: readonly Float64Array[];
  /** How many poles were split off. */
  readonly unstablePoles: number;
  /** False if they are the leading ones from low-rank Gramians, or if direct solves do not confirm the model's Schur form. */
  readonly exact: boolean;
}

/** The norms of a model. One that is infinite is `Infinity`; one that its kind lacks is `null`. */
export interface ModelNorms {
  readonly h2: number | null;
  readonly hinf: number | null;
  readonly exact: boolean;
  /** Where direct solves could not confirm them: about how far they may be off, as a share of each. */
  readonly uncertainty?: number;
}
