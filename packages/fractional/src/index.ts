export {
  grunwaldCoefficients,
  memoryCoefficients,
  type MemoryOptions,
  memoryResidual,
} from './calculus/coefficients.js';

export {
  discretizeFractional,
  type FractionalStateSpace,
  fractionalStateSpace,
  type FractionalStateSpaceInput,
  isFractional,
} from './model/fractional-state-space.js';
