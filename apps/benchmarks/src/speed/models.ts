import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { readModel } from '@mor/io/node';
import { addIdentity, Complex, scale, seededRandom } from '@mor/linalg';
import {
  frequencyResponse,
  heat2d,
  isStable,
  type MeasureOptions,
  modelError,
  penzlModel,
  type StateSpace,
  stateSpace,
} from '@mor/lti';
import type { Context, Figures } from './harness/job.js';

/** A model to reduce. */
export interface Subject {
  readonly name: string;
  obstacle?(context: Context): string | undefined;
  load(context: Context): StateSpace | Promise<StateSpace>;
  /** The figures of a reduced model, where {@link relativeError} would not do. */
  readonly assess?: Assess;
}

export type Assess = (full: StateSpace, reduced: StateSpace) => Figures;

/** The relative error in a focus and norm. A peak is that of refined samples. */
export function relativeError(options: MeasureOptions = {}): Assess {
  return (full, reduced) => ({
    error: modelError(full, reduced, { ...options, estimate: true }).relative,
    stable: isStable(reduced),
  });
}

/** A model of the SLICOT or Oberwolfach collection, from the data folder. */
export function reference(name: string): Subject {
  const path = ({ data = '' }: Context): string => join(data, 'models', `${name}.mat`);
  return {
    name: name.replace('_', ' '),
    obstacle(context) {
      if (context.data === undefined) return 'needs --data';
      return existsSync(path(context)) ? undefined : `needs ${path(context)}`;
    },
    load: (context) => readModel(path(context)),
  };
}

export const fom: Subject = { name: 'fom', load: () => penzlModel() };

/** `A = randn / √n − 1.1 I`, with three inputs and three outputs. */
export function random(states: number): Subject {
  return {
    name: `random ${states}`,
    load() {
      const { matrix } = seededRandom(states);
      const A = addIdentity(scale(matrix(states, states), states ** -0.5), -1.1);
      return stateSpace({ A, B: matrix(states, 3), C: matrix(3, states) });
    },
  };
}

/** The 2-D heat model. Its error is taken against the closed form, which needs no factorisation. */
export function heat(gridSize: number): Subject {
  return {
    name: `heat ${gridSize}²`,
    load: () => heat2d({ gridSize }),
    assess(full, reduced) {
      const frequencies = [0, ...Array.from({ length: 100 }, (_, k) => 10 ** (k / 12))];
      const exact = heatResponse(full, frequencies);
      const errors = frequencyResponse(reduced, frequencies).map((value, k) =>
        Complex.abs(Complex.subtract(value.get(0, 0), exact[k])),
      );
      return { error: Math.max(...errors) / Complex.abs(exact[0]), stable: isStable(reduced) };
    },
  };
}

/** The sum over the sine modes of the grid. B and C are constant along each of its lines. */
function heatResponse({ B, C, states }: StateSpace, frequencies: readonly number[]): Complex[] {
  const size = Math.sqrt(states);
  const modes = Array.from({ length: size }, (_, k) => {
    const angle = (Math.PI * (k + 1)) / (size + 1);
    let [input, output, mean] = [0, 0, 0];
    for (let i = 0; i < size; i++) {
      const shape = Math.sqrt(2 / (size + 1)) * Math.sin((i + 1) * angle);
      input += shape * B.get(i * size, 0);
      output += shape * C.get(0, i * size);
      mean += shape;
    }
    return { rate: (2 * (size + 1) * Math.sin(angle / 2)) ** 2, across: input * output, along: mean ** 2 };
  });
  return frequencies.map((frequency) => {
    let [re, im] = [0, 0];
    for (const first of modes) {
      for (const second of modes) {
        const rate = first.rate + second.rate;
        const weight = (first.across * second.along) / (rate * rate + frequency * frequency);
        re += weight * rate;
        im -= weight * frequency;
      }
    }
    return { re, im };
  });
}
