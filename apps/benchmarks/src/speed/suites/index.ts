import type { Suite } from '../harness/suite.js';

/** The suites by name. They load on demand, so that a job's memory holds only the packages that it needs. */
export const suites: Readonly<Record<string, () => Promise<{ readonly suite: Suite }>>> = {
  product: () => import('./product.js'),
  dense: () => import('./dense.js'),
  focused: () => import('./focused.js'),
  sparse: () => import('./sparse.js'),
  scaling: () => import('./scaling.js'),
  irka: () => import('./irka.js'),
  families: () => import('./families.js'),
  auto: () => import('./auto.js'),
  confirming: () => import('./confirming.js'),
  fopid: () => import('./fopid.js'),
  image: () => import('./image.js'),
  bundles: () => import('./bundles.js'),
};
