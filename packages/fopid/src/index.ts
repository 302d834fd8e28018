export { designFopid, type DesignFopidOptions } from './design-fopid.js';

export type { FopidDesign } from './design/assemble.js';
export { type ExactFopid, exactFopid } from './design/exact.js';
export type { FopidError } from './design/measure.js';
export { type FopidMethod, fopidMethods } from './design/method-names.js';
export {
  type FopidInput,
  type FopidOptions,
  type FopidParameters,
  maxFopidLength,
  maxFopidOrder,
} from './design/parameters.js';

export { eulerPse } from './methods/euler-pse.js';
export { type FirTruncationError, firTruncationError } from './methods/fir-error.js';
export {
  firbt,
  type FirbtDesign,
  type FirbtInspection,
  type FirbtOptions,
  inspectFirbt,
} from './methods/firbt.js';
export type { FirbtForm, Taper } from './methods/firbt-family.js';
export { modifiedOustaloup, oustaloup, type OustaloupOptions } from './methods/oustaloup.js';
export { tustinCfe, type TustinCfeOptions, tustinCfePolynomials } from './methods/tustin-cfe.js';

export { closedLoop, type LoopComparison, type LoopReport } from './loop/closed-loop.js';
export type { Margins } from './loop/margins.js';

export { type CCode, exportC, type ExportOptions } from './export/c-code.js';
