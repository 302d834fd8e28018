import { Complex, DenseMatrix, resolventProducts, zeros } from '@mor/linalg';
import { axisPoint, axisPoles, bandPanels } from '@mor/lti/internal';
import { evenPanels, gaussNodes, type Node, type Panel, type Sampling } from './sampling.js';

/** A band by Gauss-Legendre panels. Each node gives two samples: the real and the imaginary part. */
export function frequencySampling([low, high]: readonly [number, number], discrete: boolean): Sampling {
  const pointAt = ({ at }: Node): Complex => axisPoint(at, discrete);
  return {
    panels(poles, order, most) {
      const points = axisPoles(poles, discrete);
      const reach = poles.reduce((largest, pole) => Math.max(largest, Complex.abs(pole)), low);
      const top = high < Infinity ? high : 2 ** Math.ceil(Math.log2(2 * reach || 1));
      const panels = evenPanels([low, top], order).flatMap((panel) => {
        const edges = bandPanels(points, panel);
        return edges.slice(1).map((end, k): Panel => [edges[k], end]);
      });
      if (high > top) panels.push([top, high]);
      return panels.length > most ? undefined : panels;
    },

    nodes: nodesOf,

    response:
      ({ A, B, C }) =>
      (panels) => {
        const nodes = panels.flatMap(nodesOf);
        const samples = zeros(2 * nodes.length, B.columns * C.rows);
        resolventProducts(A, B, C, nodes.map(pointAt)).forEach(({ re, im }, k) => {
          for (let i = 0, column = 0; i < C.rows; i++) {
            for (let j = 0; j < B.columns; j++, column++) {
              samples.set(2 * k, column, nodes[k].weight * re.get(i, j));
              samples.set(2 * k + 1, column, nodes[k].weight * im.get(i, j));
            }
          }
        });
        return samples;
      },

    constant: (nodes) => DenseMatrix.generate(2 * nodes.length, 1, (i) => (i % 2 ? 0 : nodes[i / 2].weight)),

    mode(pole, nodes) {
      const [value, slope] = [zeros(2 * nodes.length, 2), zeros(2 * nodes.length, 2)];
      // The states are the half sum and the half difference over j of f, for the pole, and g, for its conjugate.
      const put = (samples: DenseMatrix, k: number, f: Complex, g: Complex): void => {
        const half = nodes[k].weight / 2;
        samples.set(2 * k, 0, half * (f.re + g.re)).set(2 * k + 1, 0, half * (f.im + g.im));
        samples.set(2 * k, 1, half * (f.im - g.im)).set(2 * k + 1, 1, half * (g.re - f.re));
      };
      nodes.forEach((node, k) => {
        const { re, im } = pointAt(node);
        const [f, g] = [reciprocal(re - pole.re, im - pole.im), reciprocal(re - pole.re, im + pole.im)];
        put(value, k, f, g);
        put(slope, k, Complex.multiply(f, f), Complex.multiply(g, g));
      });
      return { value, slope };
    },
  };
}

function nodesOf([start, end]: Panel): Node[] {
  if (end < Infinity) return gaussNodes([start, end], 1 / Math.PI);
  // Beyond the poles, ω = start / u maps the tail to a smooth integrand on (0, 1).
  return gaussNodes([0, 1], start / Math.PI).map(({ at, weight }) => ({
    at: start / at,
    weight: weight / at,
  }));
}

function reciprocal(re: number, im: number): Complex {
  const squared = re * re + im * im;
  return { re: re / squared, im: -im / squared };
}
