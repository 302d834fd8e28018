import { MorError } from '@mor/linalg';
import { describeVariables, type Value, type Variables } from '../values.js';

/** Variables that belong together: those of the file, or the fields of one struct in it. */
export interface Scope {
  /** Such as `results.plant`; empty for the file itself. */
  readonly path: string;
  readonly variables: Variables;
}

/** A variable, with its name as the file spells it. */
export interface Found {
  readonly name: string;
  readonly value: Value;
}

/** Sets of names that mark a model, the most telling first. */
const signatures = [
  ['A', 'B'],
  ['A1', 'A4'],
  ['M', 'K'],
  ['num', 'den'],
  ['numerator', 'denominator'],
  ['kernel'],
  ['A'],
];

/** The variable of this name: in this very spelling if there is one, otherwise in any case. */
export function findName(variables: Variables, wanted: string): Found | undefined {
  const folded = wanted.toLowerCase();
  const name = variables.has(wanted)
    ? wanted
    : [...variables.keys()].find((key) => key.toLowerCase() === folded);
  const value = name === undefined ? undefined : variables.get(name);
  return name === undefined || value === undefined ? undefined : { name, value };
}

/** The variable at a path such as `sys.lti.tsam`. */
export function findPath(variables: Variables, path: string): Found | undefined {
  const [head, ...rest] = path.split('.');
  const outer = rest.length > 0 ? findName(variables, head)?.value : undefined;
  const fields = outer?.type === 'struct' && outer.elements.length === 1 ? outer.elements[0] : undefined;
  return findName(variables, path) ?? (fields && findPath(fields, rest.join('.')));
}

/** The scope named by `path`; without one, the only scope that holds a model, or else the file itself. */
export function chooseScope(variables: Variables, path?: string): Scope {
  const root = { path: '', variables };
  const nested = [...variables].flatMap(([name, value]) => scopesOf(value, name));
  if (path !== undefined) {
    const named = findScope(nested, path);
    if (named) return named;
    throw new MorError(
      'missing-variable',
      `There is no struct named ${path}. The file holds ${describeVariables(variables)}.`,
    );
  }
  for (const signature of signatures) {
    const holding = [root, ...nested].filter((scope) =>
      signature.every((name) => findName(scope.variables, name)),
    );
    // Loose scalars named a and b are parameters, if a struct holds a model too.
    if (holding[0] === root && holding.length > 1 && isScalar(variables.get('a')) && !variables.has('A'))
      holding.shift();
    if (holding.length === 1 || holding[0] === root) return holding[0];
    if (holding.length === 0) continue;
    const paths = holding.slice(0, 8).map((scope) => scope.path);
    throw new MorError(
      'invalid-file',
      `There are ${holding.length} models: ${paths.join(', ')}. Choose one with the option "variable".`,
    );
  }
  return root;
}

function isScalar(value: Value | undefined): boolean {
  return value?.type === 'dense' && value.re.length === 1;
}

function findScope(scopes: Scope[], path: string): Scope | undefined {
  return (
    scopes.find((scope) => scope.path === path) ??
    scopes.find((scope) => scope.path.toLowerCase() === path.toLowerCase())
  );
}

function scopesOf(value: Value, path: string): Scope[] {
  if (value.type === 'cell')
    return value.elements.flatMap((element, i) => scopesOf(element, `${path}{${i + 1}}`));
  if (value.type !== 'struct') return [];
  return value.elements.flatMap((variables, i) => {
    const own = value.elements.length === 1 ? path : `${path}(${i + 1})`;
    return [
      { path: own, variables },
      ...[...variables].flatMap(([name, field]) => scopesOf(field, `${own}.${name}`)),
    ];
  });
}
