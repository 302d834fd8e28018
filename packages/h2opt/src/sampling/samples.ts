import { type Complex, type DenseMatrix, vstack } from '@mor/linalg';
import type { DenseStateSpace } from '@mor/lti';
import { lazy } from '@mor/lti/internal';
import { polesOf } from '../engine/poles.js';
import type { Limit } from '../focus/limit.js';
import { frequencySampling } from './frequency-sampling.js';
import { type Node, type Panel, reshape, type Sampling } from './sampling.js';
import { timeSampling } from './time-sampling.js';

/** Beyond this many panels a focus is wide, its errors are large, and Gramians serve it faster. */
const mostPanels = 320;

/** Nodes that resolve a model and a reduced one, with the model's response there. */
export interface Grid {
  readonly panels: readonly Panel[];
  readonly nodes: readonly Node[];
  /** A column for each output: the samples of the first input, then of the second, and so on. */
  readonly target: DenseMatrix;
}

/** The response of a dense model in a band or window, computed panel by panel as reduced models ask for it. */
export interface Samples {
  readonly sampling: Sampling;
  /** Nothing if the poles would take too many panels. `transposed` gives the grid of the dual model. */
  grid(poles: readonly Complex[], order: number, transposed: boolean): Grid | undefined;
}

/** The sampling of a limit; with none, of the whole frequency axis. */
export function samplingOf(limit: Limit | undefined, discrete: boolean): Sampling {
  if (limit?.kind === 'window') return timeSampling(limit.interval, discrete);
  return frequencySampling(limit?.interval ?? [0, discrete ? Math.PI : Infinity], discrete);
}

/** The samples of the model, or nothing if the limit is too wide for them. */
export function sample(system: DenseStateSpace, limit: Limit | undefined): Samples | undefined {
  const sampling = samplingOf(limit, system.sampleTime > 0);
  if (!sampling.panels(polesOf(system), 0, mostPanels)) return undefined;
  const respond = lazy(() => sampling.response(system));
  const known = new Map<string, { nodes: Node[]; response: DenseMatrix }>();
  const { inputs, outputs } = system;
  const dualColumns = Array.from(
    { length: inputs * outputs },
    (_, k) => (k % outputs) * inputs + Math.floor(k / outputs),
  );

  const grid: Samples['grid'] = (poles, order, transposed) => {
    const panels = sampling.panels([...polesOf(system), ...poles], order, 2 * mostPanels);
    if (!panels) return undefined;
    const missing = panels.filter((panel) => !known.has(panel.join()));
    if (missing.length > 0) {
      const nodes = missing.map((panel) => sampling.nodes(panel));
      const responses = respond()(missing);
      const perNode = responses.rows / nodes.flat().length;
      let row = 0;
      missing.forEach((panel, k) => {
        const response = responses.slice(row, (row += perNode * nodes[k].length));
        known.set(panel.join(), { nodes: nodes[k], response });
      });
    }
    const parts = panels.flatMap((panel) => known.get(panel.join()) ?? []);
    const response = vstack(...parts.map((part) => part.response));
    const target = transposed
      ? reshape(response.pick(null, dualColumns), response.rows * outputs)
      : reshape(response, response.rows * inputs);
    return { panels, nodes: parts.flatMap((part) => part.nodes), target };
  };
  return { sampling, grid };
}
