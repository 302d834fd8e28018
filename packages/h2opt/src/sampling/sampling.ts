import { type Complex, DenseMatrix } from '@mor/linalg';
import type { DenseStateSpace } from '@mor/lti';
import { gaussLegendre, lazy } from '@mor/lti/internal';

/** An interval of frequency or time on which one quadrature rule resolves every pole. */
export type Panel = readonly [start: number, end: number];

/** A quadrature node. `weight` is the root of its weight, since it scales a sample that is then squared. */
export interface Node {
  readonly at: number;
  readonly weight: number;
}

/**
 * A band or window as real samples of a response, whose sum of squares is the squared H2 norm there. Errors and
 * fits on samples subtract responses, not their squares, and so resolve twice the digits that Gramians do.
 */
export interface Sampling {
  /** Enough panels for these poles and a fit of this order, or nothing if that takes more than `most`. */
  panels(poles: readonly Complex[], order: number, most: number): Panel[] | undefined;
  nodes(panel: Panel): Node[];
  /** The samples of a model less its feedthrough: one row for each, with the inputs of each output side by side. */
  response(model: DenseStateSpace): (panels: readonly Panel[]) => DenseMatrix;
  /** The samples of the feedthrough 1. */
  constant(nodes: readonly Node[]): DenseMatrix;
  /** The samples of the two states of a mode with a unit input, and their derivatives by the pole. */
  mode(pole: Complex, nodes: readonly Node[]): { value: DenseMatrix; slope: DenseMatrix };
}

/** The interval in equal panels, enough of them to hold many more samples than a fit of this order has unknowns. */
export function evenPanels([start, end]: Panel, order: number): Panel[] {
  const count = 2 ** Math.ceil(Math.log2(Math.max(2, order / 4)));
  const edge = (k: number): number => (k === count ? end : start + ((end - start) * k) / count);
  return Array.from({ length: count }, (_, k) => [edge(k), edge(k + 1)]);
}

const rule = lazy(() => gaussLegendre(16));

/** The Gauss-Legendre nodes for `density` times the integral over a panel. */
export function gaussNodes([start, end]: Panel, density: number): Node[] {
  const { nodes, weights } = rule();
  const half = (end - start) / 2;
  return nodes.map((x, k) => ({
    at: start + half * (1 + x),
    weight: Math.sqrt(density * half * weights[k]),
  }));
}

/** The same entries, column by column, in a matrix of this height. It shares their storage. */
export function reshape({ data }: DenseMatrix, rows: number): DenseMatrix {
  return new DenseMatrix(rows, data.length / rows, data);
}
