import { MorError } from '@mor/linalg';
import { requireChoice } from '@mor/lti/internal';
import type { FopidDesign } from './design/assemble.js';
import { type FopidMethod, fopidMethods } from './design/method-names.js';
import { eulerPse } from './methods/euler-pse.js';
import { firbt, type FirbtOptions } from './methods/firbt.js';
import { modifiedOustaloup, oustaloup, type OustaloupOptions } from './methods/oustaloup.js';
import { tustinCfe, type TustinCfeOptions } from './methods/tustin-cfe.js';

/** The options of all methods. */
export interface DesignFopidOptions extends FirbtOptions, OustaloupOptions, TustinCfeOptions {
  /** Default: `firbt`. */
  readonly method?: FopidMethod;
}

const methods: Record<FopidMethod, (options: DesignFopidOptions) => FopidDesign> = {
  firbt,
  'firbt-tv': (options) => firbt({ ...options, timeVarying: true }),
  oustaloup,
  'modified-oustaloup': modifiedOustaloup,
  'tustin-cfe': tustinCfe,
  'euler-pse': eulerPse,
};

/** The options that only some methods have, and the word in those methods' names. */
const owners = {
  taper: 'firbt',
  timeVarying: 'firbt',
  filterBand: 'oustaloup',
  discretization: 'oustaloup',
  integralOrder: 'tustin-cfe',
  derivativeOrder: 'tustin-cfe',
} as const;

/** A fractional PID controller of finite order, by the named method. An option of another method is refused. */
export function designFopid(options: DesignFopidOptions): FopidDesign {
  const method = options?.method ?? 'firbt';
  requireChoice(method, fopidMethods, 'The method');
  for (const [name, owner] of Object.entries(owners)) {
    if (!options?.[name as keyof typeof owners] || method.includes(owner)) continue;
    throw new MorError('invalid-argument', `The option ${name} belongs to ${owner}, not to ${method}.`);
  }
  return methods[method](options);
}
