// A separable model with one input and output is F₁(z₁) F₂(z₂) with k channels between the factors. So a filter
// is a sweep down the rows that turns the image into k planes, and one along the rows that turns them into one.
import { Complex, ComplexMatrix, eigenvalues, resolventProducts, zeros } from '@mor/linalg';
import { type DenseStateSpace, dual } from '@mor/lti';
import { decomposeRoesser } from '../model/factors.js';
import type { Pair } from '../model/roesser.js';
import type { Surface } from '../response/surface.js';
import type { FilterPart, ImageFilter, Runs } from './filter.js';

/** The 1-D filter of one axis. */
export interface Stage {
  readonly system: DenseStateSpace;
  readonly runs: Runs;
  readonly advance: number;
}

/** For each part of the filter, its stage from 1 to k channels and its stage from k channels to 1. */
export function stagesOf({ parts, advance }: ImageFilter): Pair<Stage>[] {
  return parts.map(({ model, runs }: FilterPart) => {
    const { first, second, exchanged } = decomposeRoesser(model);
    const systems = exchanged ? [first, second] : [dual(first), dual(second)];
    const stage = (axis: number): Stage => ({
      system: systems[axis],
      runs: runs[axis],
      advance: advance[axis],
    });
    return [stage(0), stage(1)];
  });
}

/** The frequency response of a filter. */
export function filterSurface(filter: ImageFilter): Surface {
  const parts = stagesOf(filter);
  const polesOf = (axis: number): Complex[] => parts.flatMap((stages) => eigenvalues(stages[axis].system.A));
  const at: Surface['at'] = (omega1, omega2) =>
    parts
      .map(([down, along]) => stageResponse(down, omega1).mmul(stageResponse(along, omega2).transpose()))
      .reduce((sum, part) => sum.plus(part));
  return { outputs: 1, inputs: 1, poles: [polesOf(0), polesOf(1)], at };
}

/** A row for each frequency and a column for each channel. */
function stageResponse({ system, runs, advance }: Stage, frequencies: readonly number[]): ComplexMatrix {
  const { A, B, C, D, outputs } = system.inputs === 1 ? system : dual(system);
  const response = new ComplexMatrix(zeros(frequencies.length, outputs));
  const points = frequencies.map((omega) => Complex.polar(1, omega));
  resolventProducts(A, B, C, points).forEach(({ re, im }, k) => {
    const lead = Complex.polar(1, advance * frequencies[k]);
    for (let channel = 0; channel < outputs; channel++) {
      const value = Complex.multiply(lead, Complex.of(re.data[channel] + D.data[channel], im.data[channel]));
      // The backward run has the conjugate response.
      response.set(k, channel, {
        re: (runs.forward + runs.backward) * value.re,
        im: (runs.forward - runs.backward) * value.im,
      });
    }
  });
  return response;
}
