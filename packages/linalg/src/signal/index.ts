export { type DominantSubspace, dominantSubspace } from './arnoldi.js';
export { convolve, seriesReciprocal } from './convolution.js';
export { type ComplexArray, fft, fftSize, inverseFft } from './fft.js';
export { type MatrixOperator, multiplyOperators, transposeOperator } from './operator.js';
export { convolutionOperator, hankelOperator, type MatrixSequence, sequenceLength } from './structured.js';
export { type LeadingSingularTriplets, leadingSingularTriplets } from './golub-kahan.js';
export type { LeadingValuesOptions } from './krylov-iteration.js';
export { type LeadingEigenpairs, leadingEigenpairs } from './lanczos.js';
