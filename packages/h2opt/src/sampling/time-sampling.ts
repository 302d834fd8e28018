import { Complex, transposeTimes, zeros } from '@mor/linalg';
import { transition } from '@mor/lti/internal';
import { growthRate } from '../engine/poles.js';
import { logarithm } from '../focus/limit.js';
import { flowOf } from './flow.js';
import { evenPanels, gaussNodes, type Node, type Panel, reshape, type Sampling } from './sampling.js';

/** A mode that has decayed by e to this power is below rounding. */
const decayed = -38;
/** The largest |pole| times length that a panel integrates to rounding. */
const resolution = 10;
const stepsInPanel = 16;

/** A window by Gauss-Legendre panels or, in discrete time, by its steps. */
export function timeSampling([first, last]: readonly [number, number], discrete: boolean): Sampling {
  const isFast = (pole: Complex, [start, end]: Panel): boolean =>
    Complex.abs(pole) * (end - start) > resolution && pole.re * (start - first) > decayed;
  const nodesOf = ([start, end]: Panel): Node[] =>
    discrete
      ? Array.from({ length: end - start }, (_, k) => ({ at: start + k, weight: 1 }))
      : gaussNodes([start, end], 1);
  return {
    panels(poles, order, most) {
      const slowest = poles.reduce((rate, pole) => Math.max(rate, growthRate(pole, discrete)), -Infinity);
      const lifetime = slowest < 0 ? decayed / slowest : Infinity;
      if (discrete) {
        // A chain of poles at 0 lives for one step each.
        const count = Math.ceil(Math.min(last - first, lifetime + poles.length) / stepsInPanel);
        const edge = (k: number): number => Math.min(last, first + k * stepsInPanel);
        return count > most ? undefined : Array.from({ length: count }, (_, k) => [edge(k), edge(k + 1)]);
      }
      const end = Math.min(last, first + 2 ** Math.ceil(Math.log2(2 * lifetime)));
      if (end === Infinity) return undefined;
      const panels: Panel[] = [];
      const divide = ([start, stop]: Panel, candidates: readonly Complex[]): void => {
        if (panels.length > most) return;
        const fast = candidates.filter((pole) => isFast(pole, [start, stop]));
        if (fast.length === 0 || stop - start < 1e-13 * stop) return void panels.push([start, stop]);
        divide([start, (start + stop) / 2], fast);
        divide([(start + stop) / 2, stop], fast);
      };
      for (const panel of evenPanels([first, end], order)) divide(panel, poles);
      return panels.length > most ? undefined : panels;
    },

    nodes: nodesOf,

    response({ A, B, C }) {
      const flow = flowOf(A, discrete);
      const initial = first === 0 ? B : transition(A, first, discrete).mmul(B);
      const [inputs, outputs] = [B.columns, C.rows];
      return (panels) => {
        // C e^{A (t + τ)} B: a state for each panel, and output maps that all panels of one length share.
        const lengthOf = ([start, end]: Panel): number => Math.fround(end - start);
        const shapes = new Map(panels.map((panel) => [lengthOf(panel), nodesOf([0, panel[1] - panel[0]])]));
        const states = flow(
          initial,
          panels.map(([start]) => start - first),
        );
        const maps = flow(
          C.transpose(),
          [...shapes.values()].flat().map(({ at }) => at),
          true,
        );
        const rows = [0];
        panels.forEach((panel, k) => rows.push(rows[k] + (shapes.get(lengthOf(panel))?.length ?? 0)));
        const samples = zeros(rows[panels.length], inputs * outputs);
        let column = 0;
        for (const [length, nodes] of shapes) {
          const members = panels.flatMap((panel, k) => (lengthOf(panel) === length ? [k] : []));
          const starts = reshape(reshape(states, B.data.length).pick(null, members), A.rows);
          const values = transposeTimes(
            maps.sliceColumns(column, (column += nodes.length * outputs)),
            starts,
          );
          members.forEach((k, member) =>
            nodes.forEach(({ weight }, node) => {
              for (let i = 0; i < outputs; i++)
                for (let j = 0; j < inputs; j++)
                  samples.set(
                    rows[k] + node,
                    i * inputs + j,
                    weight * values.get(node * outputs + i, member * inputs + j),
                  );
            }),
          );
        }
        return samples;
      };
    },

    constant: (nodes) => zeros(nodes.length, 1),

    mode(pole, nodes) {
      const { re, im } = discrete ? logarithm(pole) : pole;
      const [value, slope] = [zeros(nodes.length, 2), zeros(nodes.length, 2)];
      const back = discrete ? Complex.exp({ re: -re, im: -im }) : Complex.of(1);
      nodes.forEach(({ at, weight }, k) => {
        const z = Complex.polar(weight * Math.exp(re * at), im * at);
        const dz = Complex.multiply(z, back);
        value.set(k, 0, z.re).set(k, 1, z.im);
        slope.set(k, 0, at * dz.re).set(k, 1, at * dz.im);
      });
      return { value, slope };
    },
  };
}
