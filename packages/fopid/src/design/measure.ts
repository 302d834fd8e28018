import { Complex } from '@mor/linalg';
import type { Band } from '@mor/lti';
import { type Peak, sampledMaximum } from '@mor/lti/internal';
import { type ModalController, modalResponse, poleOffsets, type Term } from '../modal/terms.js';
import { exactResponse } from './exact.js';
import type { FopidParameters, Problem } from './parameters.js';
import { angleGrid } from './sampling.js';

/** How far a controller Cr is from the exact C, on a band. */
export interface FopidError {
  readonly norm: 'hinf';
  /** The largest `|Cr − C|`. */
  readonly absolute: number;
  /** The largest `|Cr / C − 1|`. */
  readonly relative: number;
  /** Never exact: these are the refined peaks of a grid of 50 points a decade and the controller's resonances. */
  readonly exact: false;
  /** In rad/s. */
  readonly band: Band;
  /** Where the relative error peaks, in rad/s. */
  readonly frequency: number;
}

/** Measures a controller against the exact one. */
export function measureError(
  controller: ModalController,
  parameters: FopidParameters,
  band: Band,
): FopidError {
  const relative = largestError(controller, parameters, band, true);
  return {
    norm: 'hinf',
    absolute: largestError(controller, parameters, band, false).value,
    relative: relative.value,
    exact: false,
    band,
    frequency: relative.at / parameters.sampleTime,
  };
}

/** The relative error of the terms on the problem's band. */
export function relativeError(terms: readonly Term[], { parameters, band }: Problem): number {
  return largestError({ gains: parameters, terms }, parameters, band, true).value;
}

function largestError(
  controller: ModalController,
  parameters: FopidParameters,
  [low, high]: Band,
  relative: boolean,
): Peak {
  const poles = controller.terms
    .flatMap(({ blocks }) => blocks.flatMap(poleOffsets))
    .map(({ re, im }) => Complex.of(1 + re, im));
  const errorAt = (theta: number): number => {
    const exact = exactResponse(parameters, theta);
    const distance = Complex.abs(Complex.subtract(modalResponse(controller, theta), exact));
    return relative ? distance / Complex.abs(exact) || 0 : distance;
  };
  const { sampleTime } = parameters;
  return sampledMaximum(errorAt, angleGrid(low * sampleTime, high * sampleTime, 50, poles));
}
