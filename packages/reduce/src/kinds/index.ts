import { MorError } from '@mor/linalg';
import type { Subject } from '../catalogue/index.js';
import type { Model } from '../model.js';
import { fractionalKind } from './fractional.js';
import type { Kind } from './kind.js';
import { bilinearKind, quadraticKind } from './nonlinear.js';
import { controllerKind, stateSpaceKind } from './state-space.js';
import { imageFilterKind, kernelKind, roesserKind } from './two-dimensional.js';

/** Each kind of model, by name. */
export const kinds: Readonly<Record<Subject, Kind>> = {
  'state-space': stateSpaceKind,
  controller: controllerKind,
  fractional: fractionalKind,
  bilinear: bilinearKind,
  'quadratic-output': quadraticKind,
  roesser: roesserKind,
  kernel: kernelKind,
  'image-filter': imageFilterKind,
};

/** The kind of a model. Throws if the value is none. */
export function kindOf(model: Model, name: string = 'The model'): Kind {
  if (Object.hasOwn(kinds, model?.kind)) return kinds[model.kind];
  const advice =
    typeof model === 'object' && model !== null && 'model' in model
      ? 'This is a result: pass its `model`.'
      : 'Build one with stateSpace({ A, B, C }) or its like, or read one with loadModel.';
  throw new MorError('invalid-argument', `${name} is not a model. ${advice}`);
}
