import { DenseMatrix, frobeniusNorm, hstack, transposeTimes, zeros } from '@mor/linalg';
import type { DenseStateSpace } from '@mor/lti';
import { linearGradient } from '../engine/gradient.js';
import { fromModes, type Mode } from '../engine/modes.js';
import type { Problem } from '../engine/problem.js';
import { spanOf } from '../metric/least-squares.js';
import { gramianMetric } from '../metric/gramian-metric.js';
import { lessFeedthrough } from '../metric/sampled-metric.js';
import { type Samples, samplingOf } from '../sampling/samples.js';
import { type Node, reshape, type Sampling } from '../sampling/sampling.js';

/** Modes whose outputs are fitted, so that the error depends on their poles and input directions alone. */
export interface Fitted {
  readonly modes: readonly Mode[];
  /** The squared error. */
  readonly cost: number;
  /** For each mode, the gradient of the cost in its block of A and its rows of B. */
  slopes(): { A: DenseMatrix; B: DenseMatrix }[];
  /** Where to take the curvature. */
  grid(): { sampling: Sampling; nodes: readonly Node[] };
}

/** The fit of any modes, with the least cost that it can tell from zero. */
export interface Objective {
  readonly noise: number;
  fit(modes: readonly Mode[]): Fitted | undefined;
}

/** The samples of a mode's states, input after input, from those for a unit input. */
export function driven(unit: DenseMatrix, B: DenseMatrix): DenseMatrix {
  const count = unit.rows;
  const states = zeros(count * B.columns, B.rows);
  const [u, v] = [unit.columnData(0), unit.columnData(1)];
  for (let j = 0; j < B.columns; j++) {
    const [re, im] = [B.get(0, j), B.rows > 1 ? B.get(1, j) : 0];
    for (let k = 0; k < count; k++) states.data[j * count + k] = re * u[k] - im * v[k];
    for (let k = 0; k < count && B.rows > 1; k++)
      states.data[states.rows + j * count + k] = re * v[k] + im * u[k];
  }
  return states;
}

/** The objective of a band or window, on samples. */
export function sampledObjective(
  problem: Problem,
  samples: Samples,
  transposed: boolean,
  { D, states }: DenseStateSpace,
): Objective {
  const { sampling } = samples;
  const fit = (modes: readonly Mode[]): Fitted | undefined => {
    const grid = samples.grid(
      modes.map(({ pole }) => pole),
      states,
      transposed,
    );
    if (!grid) return undefined;
    const { nodes, target } = lessFeedthrough(grid, samples, problem, D);
    const units = modes.map(({ pole }) => sampling.mode(pole, nodes));
    const span = spanOf(hstack(...modes.map(({ B }, k) => driven(units[k].value, B))));
    const residual = span.remainder(target);
    const fitted = withOutputs(modes, span.coefficients(target).transpose());
    const slopes: Fitted['slopes'] = () =>
      fitted.map(({ B, C }, k) => {
        const costate = residual.mmul(C).mul(-2);
        const products = transposeTimes(units[k].value, reshape(costate, units[k].value.rows));
        const second = (row: number, j: number): number =>
          B.rows > 1 ? products.get(row, B.columns + j) : 0;
        return {
          A: transposeTimes(costate, driven(units[k].slope, B)),
          B: DenseMatrix.generate(B.rows, B.columns, (i, j) =>
            i === 0 ? products.get(0, j) + second(1, j) : second(0, j) - products.get(1, j),
          ),
        };
      });
    return { modes: fitted, cost: frobeniusNorm(residual) ** 2, slopes, grid: () => ({ sampling, nodes }) };
  };
  const norm = frobeniusNorm(samples.grid([], states, transposed)?.target ?? D);
  return { fit, noise: (1e-14 * norm) ** 2 };
}

/** The objective by Gramians, for the whole axis and for wide limits. Its curvature is that of the whole axis. */
export function gramianObjective(problem: Problem, squaredNorm: number): Objective {
  const metric = gramianMetric(problem);
  const sampling = samplingOf(undefined, problem.operator.discrete);
  const fit = (modes: readonly Mode[]): Fitted => {
    const model = fromModes(modes, problem.system);
    // The model is private here, and keeping its identity keeps its cross Gramian.
    model.C.setBlock(0, 0, metric.fit(model));
    const slopes: Fitted['slopes'] = () => {
      const { A, B } = linearGradient(problem, model);
      return ranges(modes).map(([start, end]) => ({
        A: A.slice(start, end, start, end),
        B: B.slice(start, end),
      }));
    };
    const grid: Fitted['grid'] = () => {
      const poles = modes.map(({ pole }) => pole);
      const panels = sampling.panels(poles, model.states, Infinity) ?? [];
      return { sampling, nodes: panels.flatMap((panel) => sampling.nodes(panel)) };
    };
    return { modes: withOutputs(modes, model.C), cost: squaredNorm + metric.cost(model), slopes, grid };
  };
  return { fit, noise: 1e-14 * Math.abs(squaredNorm) };
}

function ranges(modes: readonly Mode[]): [number, number][] {
  let end = 0;
  return modes.map(({ B }) => [end, (end += B.rows)]);
}

function withOutputs(modes: readonly Mode[], C: DenseMatrix): Mode[] {
  return ranges(modes).map((range, k) => ({ ...modes[k], C: C.sliceColumns(...range) }));
}
