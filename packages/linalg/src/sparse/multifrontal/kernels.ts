import { kernels } from '../../kernel/arena.js';

/** The kernels of assembly/sparse/, where each is described. Offsets count doubles. */
// prettier-ignore
export interface SparseKernels {
  configureFronts(symmetric: boolean, parts: number, panelWidth: number, 
    rows: number, columns: number, lowerPanel: number, upperPanel: number): void;
  addContribution(block: number, size: number, positions: number, front: number, m: number): void;
  eliminatePanel(front: number, m: number, first: number, summed: number): number;
  packPanel(m: number, first: number, k: number, to: number): number;
  keepContribution(front: number, m: number, first: number, to: number): number;

  substituteForward(start: number, end: number, sides: number, parts: number, transposed: boolean,
    width: number, b: number, x: number): void;
  substituteBackward(start: number, end: number, sides: number, parts: number, transposed: boolean,
    width: number, x: number): void;
}

/** The sparse kernels. Only inside `scratch`. */
export function sparseKernels(): SparseKernels {
  return kernels as unknown as SparseKernels;
}
