import { add, type DenseMatrix, hstack, identity, timesTranspose } from '@mor/linalg';
import type { Operator } from '../operator/operator.js';

/**
 * What a focus does to the input side. Every cross Gramian of a model (A, B) and a reduced one (Ar, Br) solves
 * the Sylvester equation with the forcing `Σ images(A, B)[k] · partners(images(Ar, Br))[k]ᵀ`.
 */
export interface Weighting {
  images(operator: Operator, B: DenseMatrix): DenseMatrix[];
  partners(images: readonly DenseMatrix[]): DenseMatrix[];
}

/** No focus: the forcing is B Brᵀ. */
export const uniform: Weighting = { images: (_, B) => [B], partners: (images) => [...images] };

/** The weighting with the forcing `F(A, B) Brᵀ + B F(Ar, Br)ᵀ`, the form of a band and of a weight. */
export function spectralWeighting(F: (operator: Operator, B: DenseMatrix) => DenseMatrix): Weighting {
  return { images: (operator, B) => [F(operator, B), B], partners: ([image, B]) => [B, image] };
}

/** The forcing of a cross Gramian, from the images of its two models. */
export function forcing(
  weighting: Weighting,
  images: readonly DenseMatrix[],
  reducedImages: readonly DenseMatrix[],
): DenseMatrix {
  return timesTranspose(hstack(...images), hstack(...weighting.partners(reducedImages)));
}

/** The map that takes B Brᵀ to the forcing, for any K in its place. The weighting must be a band or a window. */
export function limiter(
  weighting: Weighting,
  operator: Operator,
  reduced: Operator,
  order: number,
): (K: DenseMatrix) => DenseMatrix {
  if (weighting === uniform) return (K) => K;
  const right = weighting.partners(weighting.images(reduced, identity(order)));
  return (K) => sum(weighting.images(operator, K).map((image, k) => timesTranspose(image, right[k])));
}

/** The sum of one or more matrices. */
export function sum(terms: readonly DenseMatrix[]): DenseMatrix {
  return terms.reduce((total, term) => add(total, term));
}
