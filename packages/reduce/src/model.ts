import type { ImageFilter, Roesser } from '@mor/discrete-2d';
import type { FractionalStateSpace } from '@mor/fractional';
import type { BilinearModel } from '@mor/h2opt/bilinear';
import type { DenseQuadraticModel, QuadraticModel } from '@mor/h2opt/quadratic';
import { DenseMatrix, type MatrixLike, MorError } from '@mor/linalg';
import { requireFinite } from '@mor/linalg/internal';
import type { DenseStateSpace, StateSpace } from '@mor/lti';

/** A convolution kernel for images, with its origin at the centre. */
export interface ImageKernel {
  readonly kind: 'kernel';
  readonly kernel: DenseMatrix;
}

/** A model of any kind. Its `kind` tells which. */
export type Model =
  StateSpace | FractionalStateSpace | BilinearModel | QuadraticModel | Roesser | ImageKernel | ImageFilter;

/** What a model reduces to. A fractional model may become an ordinary one, and a kernel becomes a recursive filter. */
export type ReducedModel<Full extends Model = Model> = {
  'state-space': DenseStateSpace;
  fractional: FractionalStateSpace | DenseStateSpace;
  bilinear: BilinearModel;
  'quadratic-output': DenseQuadraticModel;
  roesser: Roesser;
  kernel: ImageFilter;
  'image-filter': never;
}[Full['kind']];

/** A number of states; for a 2-D model, one for each direction. */
export type Order = number | readonly [number, number];

/** A convolution kernel as a model. */
export function imageKernel(entries: MatrixLike): ImageKernel {
  const kernel = DenseMatrix.from(entries, 'The kernel');
  requireFinite(kernel, 'The kernel');
  if (kernel.data.length === 0) throw new MorError('invalid-argument', 'The kernel is empty.');
  return { kind: 'kernel', kernel };
}

/** The states of a model. Those of a kernel are the ones of its exact recursion; of a filter, of its largest part. */
export function orderOf(model: Model): Order {
  if (model.kind === 'roesser') return model.order;
  if (model.kind === 'kernel') return [model.kernel.rows - 1, model.kernel.columns - 1];
  if (model.kind !== 'image-filter') return model.states;
  const largest = (direction: number): number =>
    Math.max(0, ...model.parts.map((part) => part.model.order[direction]));
  return [largest(0), largest(1)];
}

/** All the states, in both directions. */
export function sizeOf(order: Order): number {
  return typeof order === 'number' ? order : order[0] + order[1];
}
