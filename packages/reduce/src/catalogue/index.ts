import { MorError } from '@mor/linalg';
import { controllerMethods } from './controller.js';
import { fractionalMethods } from './fractional.js';
import { h2Methods } from './h2.js';
import { limitedMethods } from './limited.js';
import { defaults, type Method, type MethodInfo } from './method.js';
import { bilinearMethods, quadraticMethods } from './nonlinear.js';
import { passiveMethods } from './passive.js';
import { plainMethods } from './plain.js';
import { twoDimensionalMethods } from './two-dimensional.js';
import { weightedMethods } from './weighted.js';

/** What a method is applied to. */
export type Subject = MethodInfo['models'][number];

const runnable: readonly Method[] = [
  ...plainMethods,
  ...weightedMethods,
  ...limitedMethods,
  ...passiveMethods,
  ...h2Methods,
  ...controllerMethods,
  ...bilinearMethods,
  ...quadraticMethods,
  ...fractionalMethods,
  ...twoDimensionalMethods,
];

const auto: MethodInfo = {
  ...defaults,
  name: 'auto',
  title: 'Tries the likely methods, measures each, and returns the best',
  family: 'Automatic',
  models: ['state-space', 'controller', 'bilinear', 'quadratic-output', 'fractional', 'roesser', 'kernel'],
  focus: ['band', 'window', 'weights'],
  guarantees: ['stable', 'no worse than plain truncation'],
  sparse: true,
  cost: 'several truncations',
  paper: 'none',
  implementation: '@mor/reduce: reduce',
};

/** The catalogue: every method that `reduce` can run, as plain data. */
export const methods: readonly MethodInfo[] = [
  auto,
  ...runnable.map(
    (method) =>
      Object.fromEntries(
        Object.entries(method).filter(([key]) => key !== 'prepare'),
      ) as unknown as MethodInfo,
  ),
];

/** Names match in any case, with or without their hyphens. */
function answersTo({ name, aliases }: MethodInfo, wanted: string): boolean {
  const bare = (text: string): string => text.toLowerCase().replace(/[-_ ]/g, '');
  return [name, ...aliases].some((known) => bare(known) === bare(wanted));
}

/** Whether the name asks for the automatic choice. */
export function isAuto(name: string): boolean {
  return answersTo(auto, name);
}

/** The entries that answer to a name or an alias, for any kind of model. */
export function findMethods(name: string): MethodInfo[] {
  return methods.filter((method) => answersTo(method, name));
}

/** The method of that name for the subject. */
export function methodFor(subject: Subject, name: string): Method {
  const fitting = runnable.filter(({ models }) => models.includes(subject));
  const found = fitting.find((method) => answersTo(method, name));
  if (found) return found;
  const known = `For a ${subject} model there are: auto, ${fitting.map((method) => method.name).join(', ')}.`;
  const [other] = findMethods(name);
  if (!other) throw new MorError('invalid-argument', `There is no method "${name}". ${known}`);
  if (subject === 'state-space' && other.models.includes('controller')) {
    throw new MorError('unsupported', `The method ${name} reduces a controller, and needs the plant.`);
  }
  throw new MorError(
    'unsupported',
    `The method ${name} reduces ${other.models.join(' and ')} models. ${known}`,
  );
}
