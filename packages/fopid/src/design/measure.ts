import { Complex } from '@mor/linalg';
import type { Band } from '@mor/lti';
import { sampledMaximum } from '@mor/lti/internal';
import { type ModalController, modalResponse, poleOffsets } from '../modal/terms.js';
import { exactResponse } from './exact.js';
import type { FopidParameters } from './parameters.js';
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
  const { sampleTime } = parameters;
  const offsets = controller.terms.flatMap(({ blocks }) => blocks.flatMap(poleOffsets));
  const grid = angleGrid(
    band[0] * sampleTime,
    band[1] * sampleTime,
    50,
    offsets.map(({ re, im }) => Complex.of(1 + re, im)),
  );
  const size = (theta: number): number => Complex.abs(exactResponse(parameters, theta));
  const distance = (theta: number): number =>
    Complex.abs(Complex.subtract(modalResponse(controller, theta), exactResponse(parameters, theta)));
  const distances = grid.map(distance);
  const relative = sampledMaximum(
    (theta) => distance(theta) / size(theta) || 0,
    grid,
    distances.map((value, i) => value / size(grid[i]) || 0),
  );
  const absolute = sampledMaximum(distance, grid, distances).value;
  return {
    norm: 'hinf',
    absolute,
    relative: relative.value,
    exact: false,
    band,
    frequency: relative.at / sampleTime,
  };
}
