// Responses and norms of 2-D models.
import type { ImageFilter, Roesser } from '@mor/discrete-2d';
import type { NormName } from '@mor/lti';
import type { ImageKernel } from '../../src/index.js';
import { evenPoints, sum } from './calculus.js';
import { type Realization, transfer } from './linear.js';
import { Matrix, type Scalar } from './matrix.js';

export type Planar = Roesser | ImageKernel | ImageFilter;

export interface PlanarMeasure {
  readonly norm: NormName;
  readonly inputWeight?: Roesser;
  readonly outputWeight?: Roesser;
}

/** From the first frequency to the response over the second. */
type Surface = (first: number) => (second: number) => Matrix;

const turn = (angle: number): Scalar => [Math.cos(angle), Math.sin(angle)];
const total = (terms: Matrix[]): Matrix => terms.reduce((a, b) => a.plus(b));

/** The 1-D model along the second direction that is left when the first frequency is fixed. */
export function sliceOf(model: Roesser, first: number): Realization {
  const [A1, A2, A3, A4, B1, B2, C1, C2, D] = (
    ['A1', 'A2', 'A3', 'A4', 'B1', 'B2', 'C1', 'C2', 'D'] as const
  ).map((name) => Matrix.from(model[name]));
  const through = (C: Matrix, B: Matrix, D: Matrix): Matrix => transfer({ A: A1, B, C, D }, turn(first));
  return { A: through(A3, A2, A4), B: through(A3, B1, B2), C: through(C1, A2, C2), D: through(C1, B1, D) };
}

function roesserSurface(model: Roesser): Surface {
  return (first) => {
    const slice = sliceOf(model, first);
    return (second) => transfer(slice, turn(second));
  };
}

function kernelSurface({ kernel }: ImageKernel): Surface {
  const phases = (size: number, frequency: number): Matrix =>
    Matrix.generate(size, 1, (k) => turn(-frequency * (k - Math.floor((size - 1) / 2))));
  return (first) => {
    const row = phases(kernel.rows, -first).adjoint().times(Matrix.from(kernel));
    return (second) => row.times(phases(kernel.columns, second));
  };
}

/** A run backward along an axis sees the opposite frequency. */
function filterSurface({ parts, advance }: ImageFilter): Surface {
  const passes = parts.flatMap(({ model, runs }) => {
    const [down, along] = runs.map(({ forward, backward }) => [
      [1, forward],
      [-1, backward],
    ]);
    return down.flatMap(([sign1, gain1]) =>
      along.map(([sign2, gain2]) => ({ surface: roesserSurface(model), sign1, sign2, gain: gain1 * gain2 })),
    );
  });
  const used = passes.filter(({ gain }) => gain !== 0);
  return (first) => {
    const rows = used.map(({ surface, sign1 }) => surface(sign1 * first));
    return (second) =>
      total(used.map(({ sign2, gain }, k) => rows[k](sign2 * second).scaled(gain))).scaled(
        ...turn(advance[0] * first + advance[1] * second),
      );
  };
}

function surfaceOf(model: Planar): Surface {
  if (model.kind === 'roesser') return roesserSurface(model);
  return model.kind === 'kernel' ? kernelSurface(model) : filterSurface(model);
}

/** The norm of `W (F − Fr) V`; with no Fr, that of `W F V`. */
export function planarDistance(full: Planar, reduced: Planar | undefined, measure: PlanarMeasure): number {
  const surfaces = [full, reduced, measure.inputWeight, measure.outputWeight].map(
    (model) => model && surfaceOf(model),
  );
  const error: Surface = (first) => {
    const rows = surfaces.map((surface) => surface?.(first));
    return (second) => {
      const [F, Fr, V, W] = rows.map((row) => row?.(second));
      return [W, Fr ? F?.minus(Fr) : F, V].filter((factor) => !!factor).reduce((a, b) => a.times(b));
    };
  };
  return measure.norm === 'h2' ? rootMeanSquare(error) : largestGain(error);
}

/** The points of a grid along π. */
const COUNT = 24;
const SPACING = Math.PI / COUNT;
const circle = evenPoints([-Math.PI, Math.PI], 2 * COUNT).slice(1);

/** By the midpoint rule on half of the torus, which the other half mirrors. */
function rootMeanSquare(surface: Surface): number {
  const rows = Array.from({ length: COUNT }, (_, k) => surface((k + 0.5) * SPACING));
  return Math.sqrt(
    sum(rows.flatMap((row) => circle.map((second) => row(second).energy()))) / (2 * COUNT ** 2),
  );
}

/** A grid on half of the torus, and a climb from each of its high local peaks. */
function largestGain(surface: Surface): number {
  const firsts = evenPoints([0, Math.PI], COUNT);
  const gains = firsts.map(surface).map((row) => circle.map((second) => row(second).gain()));
  const highest = Math.max(...gains.flat());
  const isPeak = (i: number, j: number): boolean =>
    gains[i][j] > 0.8 * highest &&
    [-1, 0, 1].every((di) => [-1, 0, 1].every((dj) => !(gains[i + di]?.[j + dj] > gains[i][j])));
  return Math.max(
    ...firsts.flatMap((first, i) =>
      circle.flatMap((second, j) => (isPeak(i, j) ? climb(surface, first, second) : [])),
    ),
  );
}

function climb(surface: Surface, first: number, second: number): number {
  let best = { first, second, gain: surface(first)(second).gain() };
  for (let step = SPACING / 2; step > 1e-5;) {
    const centre = best;
    for (const first of [centre.first - step, centre.first, centre.first + step]) {
      const row = surface(first);
      for (const second of [centre.second - step, centre.second, centre.second + step]) {
        const gain = row(second).gain();
        if (gain > best.gain * (1 + 1e-10)) best = { first, second, gain };
      }
    }
    if (best === centre) step /= 2;
  }
  return best.gain;
}
