export {
  bilinearError,
  type BilinearGradient,
  bilinearGradient,
  bilinearNorm,
  bilinearSystemNorm,
  volterraRadius,
} from './bilinear/measure.js';
export { type BilinearInput, type BilinearModel, bilinearModel, isBilinearModel } from './bilinear/model.js';
export { approximateProducts, type ProductOptions, type Products } from './bilinear/products.js';
export {
  bilinearIrka,
  type BilinearIrkaOptions,
  bilinearRefit,
  type BilinearRefitOptions,
  bilinearTruncation,
} from './bilinear/reduce.js';
export { bilinearResponse } from './bilinear/simulate.js';
export type { BilinearOptions } from './bilinear/volterra.js';
export type { LimitOptions } from './extended/focus.js';
export type { TruncationResult } from './extended/truncation.js';
