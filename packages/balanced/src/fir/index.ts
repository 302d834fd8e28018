export {
  firModel,
  type FirModel,
  type FourierOptions,
  fourierReduction,
  type FourierResult,
} from './fourier.js';
export type { FirOptions, FirWeights, SampledResponse } from './source.js';
export type { Taps } from './taps.js';
