import { type DenseMatrix, MorError } from '@mor/linalg';
import type { StateSpace, SystemMatrix } from '@mor/lti';
import type { DataFile } from '../data-file.js';
import { describeValue } from '../values.js';
import { firstOrderModel, oriented, squareMatrix, type WantedShape } from './first-order.js';
import { Lookup, type LookupOptions } from './lookup.js';
import { isEmpty, isVectorOf, unreadable } from './matrices.js';
import { polynomialModel } from './polynomials.js';
import { resolveSampleTime } from './sample-time.js';
import { secondOrderModel } from './second-order.js';
import { signOfDiscreteTime } from './time-domain.js';

/** The kinds of model that a file can hold. */
export type ModelKind = 'state-space' | 'fractional' | 'bilinear' | 'quadratic-output' | 'roesser' | 'kernel';

/** How to take a model from a file's variables. */
export interface ModelOptions extends LookupOptions {
  /** In seconds, for a file that has none. */
  readonly sampleTime?: number;
  /** Overrides what the variables suggest: `state-space` reads the linear part of any model. */
  readonly kind?: ModelKind;
}

/** The model in a file, before it is built. Names are matched in any case, after the option `names`. */
export interface ModelSource {
  readonly kind: ModelKind;
  /** From the file or the options; `undefined` if neither has one. */
  readonly sampleTime: number | undefined;
  /** What was assumed or ignored. The methods add to it, so read it last. */
  readonly warnings: readonly string[];
  /** Whether the variable exists and is not empty. */
  has(name: string): boolean;
  /** A real variable as a dense matrix: a scalar is 1 x 1 and a plain vector a column, unless `shape` needs a row. */
  matrix(name: string, shape?: WantedShape): DenseMatrix;
  /** The matrices of the size of A in `N1`, `N2`, ..., or in `N` as one matrix, cells, a row of blocks or slices. */
  squareMatrices(name: 'N' | 'M'): SystemMatrix[];
  /** The model of A, B, C, D and E; of M, D and K; or of num and den. */
  linearPart(): StateSpace;
}

const marks: Record<ModelKind, string> = {
  'state-space': 'A, B and C',
  fractional: 'alpha',
  bilinear: 'N beside A',
  'quadratic-output': 'M beside A',
  roesser: 'A1 to A4',
  kernel: 'kernel',
};

/** Finds the model among a file's variables, and tells its kind from their names and sizes. */
export function findModel(file: DataFile, options: ModelOptions = {}): ModelSource {
  const lookup = new Lookup(file, options);
  const kind = options.kind === undefined ? recognise(lookup) : knownKind(options.kind, 'invalid-argument');
  // A 2-D model has no time; its file may hold a spacing for each direction.
  const planar = kind === 'roesser' || kind === 'kernel';
  const sampleTime = planar ? undefined : resolveSampleTime(lookup, options.sampleTime);
  const squareMatrices = (name: string): SystemMatrix[] =>
    lookup.squares(name, squareMatrix(lookup.require('A')).rows);
  return {
    kind,
    sampleTime,
    warnings: lookup.warnings,
    has: (name) => [lookup.find(name)].some((found) => found && !isEmpty(found.value)),
    matrix: (name, shape = {}) => oriented(lookup, lookup.require(name), shape),
    squareMatrices,
    linearPart() {
      const zeroOutputs = kind === 'quadratic-output' ? squareMatrices('M').length : undefined;
      const build = linearForm(lookup);
      if (!build) throw lookup.missing('There is no model: it needs A and B; or M, K and B; or num and den');
      const system = build(lookup, sampleTime ?? 0, zeroOutputs);
      const sign = sampleTime === undefined && kind !== 'fractional' && signOfDiscreteTime(system);
      if (sign) {
        lookup.warn(
          `There is no sample time, so the model is taken as continuous; but ${sign}. ` +
            'If it is discrete, give its sample time (the option "sampleTime", or --ts).',
        );
      }
      return system;
    },
  };
}

/** The source as a linear state-space model. Any other kind is an error. */
export function linearModel(source: ModelSource): StateSpace {
  if (source.kind === 'state-space') return source.linearPart();
  throw new MorError(
    'unsupported',
    `This is a ${source.kind} model (it has ${marks[source.kind]}), not a linear state-space one. Load it with ` +
      '@mor/reduce, or set the option "kind" to "state-space" if that variable is unrelated.',
  );
}

function linearForm(lookup: Lookup): typeof firstOrderModel | undefined {
  // A scalar `a` is a common neighbour of the other two forms.
  const A = lookup.find('A');
  if (A && lookup.find('B') && (A.name === 'A' || describeValue(A.value) !== '1 x 1')) return firstOrderModel;
  if (lookup.find('num', 'numerator') && lookup.find('den', 'denominator')) return polynomialModel;
  if (lookup.find('M') && lookup.find('K')) return secondOrderModel;
  return A && firstOrderModel;
}

function recognise(lookup: Lookup): ModelKind {
  const declared = lookup.find('kind')?.value;
  if (declared?.type === 'text' && Object.hasOwn(marks, declared.rows[0]))
    return declared.rows[0] as ModelKind;
  const format = lookup.find('format')?.value;
  if (declared?.type === 'text' && format?.type === 'text' && format.rows[0] === 'mor')
    knownKind(declared.rows[0], 'unsupported-format');
  const form = linearForm(lookup);
  if (['A1', 'A4'].every((name) => lookup.find(name)) && (!form || lookup.find('B1', 'B2'))) return 'roesser';
  const kernel = lookup.find('kernel');
  if (kernel && !(form && lookup.find('B', 'num', 'numerator'))) return 'kernel';
  if (kernel) lookup.ignore(kernel, 'stands beside a state-space model');
  if (form !== firstOrderModel) return 'state-space';

  const n = squareMatrix(lookup.require('A')).rows;
  const kinds: ModelKind[] = [];
  if (isFractional(lookup, n)) kinds.push('fractional');
  if (lookup.squares('N', n).length > 0) kinds.push('bilinear');
  if (lookup.squares('M', n).length > 0) kinds.push('quadratic-output');
  if (kinds.length < 2) return kinds[0] ?? 'state-space';
  throw new MorError(
    'invalid-file',
    `The model could be ${kinds.map((kind) => `${kind} (it has ${marks[kind]})`).join(' or ')}. Choose with the option "kind".`,
  );
}

function isFractional(lookup: Lookup, n: number): boolean {
  const alpha = lookup.find('alpha');
  if (!alpha || isEmpty(alpha.value)) return false;
  if (alpha.value.type === 'unreadable') throw unreadable(alpha.name, alpha.value.reason);
  if (isVectorOf(alpha.value, 1) || isVectorOf(alpha.value, n)) return true;
  throw new MorError(
    'dimension-mismatch',
    `${alpha.name} marks a fractional model, and must be one order or one for each of the ${n} states, but is ` +
      `${describeValue(alpha.value)}. If it is unrelated, set the option "kind" to "state-space".`,
  );
}

function knownKind(kind: string, code: 'invalid-argument' | 'unsupported-format'): ModelKind {
  if (Object.hasOwn(marks, kind)) return kind as ModelKind;
  throw new MorError(
    code,
    `"${kind}" is not a kind of model. The kinds are ${Object.keys(marks).join(', ')}.`,
  );
}
