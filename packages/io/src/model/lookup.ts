import { MorError } from '@mor/linalg';
import type { SystemMatrix } from '@mor/lti';
import type { DataFile } from '../data-file.js';
import { describeValue, describeVariables, type Value, type Variables } from '../values.js';
import { isEmpty, realMatrix, squareSlices, unreadable } from './matrices.js';
import { chooseScope, findName, findPath, type Found, type Scope } from './scope.js';

/** Where in a file the model is. */
export interface LookupOptions {
  /** The struct or object that holds the model, such as `sys` or `results.plant`. Needed if there are several. */
  readonly variable?: string;
  /** The file's names for ours, such as `{ A: 'Ared', Ts: 'h' }`. `null` leaves a variable of our name unused. */
  readonly names?: Readonly<Record<string, string | null>>;
}

/** Finds the variables of a model by their roles, and collects what had to be assumed. */
export class Lookup {
  readonly warnings: string[];
  readonly file: DataFile;
  readonly scope: Scope;
  private readonly variables: Variables;

  constructor(file: DataFile, { variable, names = {} }: LookupOptions) {
    this.file = file;
    this.warnings = [...file.warnings];
    const isAtTop = (name: string | null): boolean => name !== null && !!findPath(file.variables, name);
    const mapsTop =
      variable === undefined &&
      Object.entries(names).some(([role, name]) => /^[AMK]$/i.test(role) && isAtTop(name));
    this.scope = mapsTop ? { path: '', variables: file.variables } : chooseScope(file.variables, variable);
    this.variables = this.renamed(names);
  }

  warn(message: string): void {
    if (!this.warnings.includes(message)) this.warnings.push(message);
  }

  /** The first of the roles that the file has, even if it is empty. */
  find(...roles: string[]): Found | undefined {
    return roles.map((role) => findPath(this.variables, role)).find(Boolean);
  }

  /** As `find`, but a missing variable is an error. */
  require(...roles: string[]): Found {
    const found = this.find(...roles);
    if (found) return found;
    throw this.missing(`The model has no ${roles[0]}`);
  }

  /**
   * A variable that a model may lack. One that is spelled otherwise than `role` and does not fit is taken for
   * an unrelated variable, such as a scalar `e` beside `A`; spelled the same, it is left to fail its checks.
   */
  optional(role: string, fits: (value: Value) => boolean): Found | undefined {
    const found = this.find(role);
    if (!found || isEmpty(found.value)) return undefined;
    const allLowerCase = !['A', 'M'].some((name) => this.variables.has(name));
    if (found.name === role || allLowerCase || found.value.type === 'unreadable') return found;
    if (!fits(found.value)) return this.ignore(found, `does not fit as ${role}`);
    if (role.length === 1) this.warn(`${found.name} is taken as ${role}.`);
    return found;
  }

  /** Warns that a variable with a meaningful name is left out. */
  ignore({ name, value }: Found, reason: string): undefined {
    this.warn(`${name} (${describeValue(value)}) ${reason} and is ignored.`);
  }

  /** The n x n matrices in `role`, or in `role1`, `role2` and so on; none if the variables are something else. */
  squares(role: string, n: number): SystemMatrix[] {
    const rowMajor = ['npz', 'npy', 'json'].includes(this.file.format);
    const whole = this.find(role);
    if (whole?.value.type === 'unreadable') throw unreadable(whole.name, whole.value.reason);
    // Beside a model of one state, `n` and `m` are still sizes.
    const isSize = n === 1 && whole?.name !== role && this.variables.has('A');
    const slices = whole && !isSize ? squareSlices(whole, n, rowMajor) : undefined;
    if (slices) return slices;
    const numbered: Found[] = [];
    for (let next; (next = this.find(`${role}${numbered.length + 1}`, `${role}_${numbered.length + 1}`));)
      numbered.push(next);
    const fits = ({ value }: Found): boolean =>
      value.type === 'unreadable' || describeValue(value) === `${n} x ${n}`;
    if (numbered.some(fits)) return numbered.map(realMatrix);
    for (const found of [whole, numbered[0]]) {
      if (found && !['1 x 1', '0 x 0'].includes(describeValue(found.value)))
        this.ignore(found, `is not ${n} x ${n} like A`);
    }
    return [];
  }

  /** The error for a file that lacks something. If an unreadable object may hold it, the error is about that. */
  missing(lack: string): MorError {
    const { path, variables } = this.scope;
    for (const [name, value] of variables) {
      if (value.type === 'unreadable' && /\bobject\b/.test(value.reason) && !this.find('A'))
        return unreadable(name, value.reason);
    }
    return new MorError(
      'missing-variable',
      `${lack}. ${path || `The ${this.file.format === 'folder' ? 'folder' : 'file'}`} holds ${describeVariables(variables)}. ` +
        'If the matrices go by other names, map them with the option "names".',
    );
  }

  private renamed(names: Readonly<Record<string, string | null>>): Variables {
    const result = new Map(this.scope.variables);
    const mapped = new Map<string, Value>();
    for (const [role, name] of Object.entries(names)) {
      for (let shadowed; (shadowed = findName(result, role));) result.delete(shadowed.name);
      if (name === null) continue;
      const found = findPath(this.scope.variables, name) ?? findPath(this.file.variables, name);
      if (!found) throw this.missingSource(role, name);
      result.delete(found.name);
      mapped.set(role.length === 1 ? role.toUpperCase() : role, found.value);
    }
    return new Map([...result, ...mapped]);
  }

  private missingSource(role: string, name: string): MorError {
    return new MorError(
      'missing-variable',
      `There is no variable ${name} to take as ${role}. The file holds ${describeVariables(this.scope.variables)}.`,
    );
  }
}
