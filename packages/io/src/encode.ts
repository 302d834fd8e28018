import { MorError } from '@mor/linalg';
import type { StateSpace } from '@mor/lti';
import { requireStateSpace } from '@mor/lti/internal';
import { type COptions, encodeC } from './formats/c-source.js';
import { encodeMat5 } from './formats/mat/level5-write.js';
import { encodeNpz } from './formats/numpy/npz.js';
import { encodeMatrixCsv } from './formats/text/csv.js';
import { encodeJson } from './formats/text/json.js';
import type { ModelKind } from './model/model-source.js';
import {
  isNumeric,
  type NumericInput,
  type NumericValue,
  toValue,
  type Value,
  type Variables,
} from './values.js';

/** The formats that can be written. `csv` takes one matrix, and `c` a discrete state-space model. */
export type WriteFormat = 'mat' | 'npz' | 'json' | 'csv' | 'c';

/** Numbers to write, by name. */
export type NamedNumbers = Readonly<Record<string, NumericInput>>;

/** How to write variables. */
export interface EncodeOptions {
  /** The kind of model that the variables make up; JSON records it. */
  readonly kind?: ModelKind;
}

const formats: readonly WriteFormat[] = ['mat', 'npz', 'json', 'csv', 'c'];

/** The format that a file name's extension asks for. */
export function formatOf(path: string): WriteFormat {
  const format = formats.find((extension) => path.toLowerCase().endsWith(`.${extension}`));
  if (format) return format;
  throw new MorError(
    'unsupported-format',
    `The extension of ${path} must be one of .${formats.join(', .')}: it chooses the format.`,
  );
}

/** Writes named numbers. Dense, sparse, complex and N-dimensional values keep every digit. */
export function encodeVariables(
  numbers: NamedNumbers,
  format: WriteFormat,
  { kind }: EncodeOptions = {},
): Uint8Array {
  const variables = new Map(Object.entries(numbers).map(([name, input]) => [name, toValue(input, name)]));
  if (format === 'npz') return encodeNpz(variables);
  if (format === 'json') return new TextEncoder().encode(encodeJson(variables, kind ?? 'variables'));
  if (format === 'mat') {
    const illegal = [...variables.keys()].find((name) => matlabName(name) !== name);
    if (illegal === undefined) return encodeMat5(variables);
    throw new MorError(
      'invalid-argument',
      `MATLAB cannot load a variable named ${JSON.stringify(illegal)}. Call it ${matlabName(illegal)}.`,
    );
  }
  const [[name, value] = []] = variables;
  if (format === 'csv' && variables.size === 1 && name !== undefined && value)
    return new TextEncoder().encode(encodeMatrixCsv(value, name));
  const holds =
    format === 'csv' ? `one matrix, and there are ${variables.size}` : 'a discrete state-space model only';
  throw new MorError(
    'unsupported-format',
    `${formats.includes(format) ? `A .${format} file holds ${holds}` : `There is no format "${format}"`}. Write .mat, .npz or .json.`,
  );
}

/** `A`, `B`, `C`, `D` and `Ts`. A model with an E keeps it: to clear it would fill a sparse A. */
export function modelVariables(system: StateSpace): NamedNumbers {
  requireStateSpace(system);
  const { A, B, C, D, E, sampleTime } = system;
  return { A, B, C, D, ...(E && { E }), Ts: sampleTime };
}

/** Writes a state-space model. The options apply to C. */
export function encodeModel(system: StateSpace, format: WriteFormat, options: COptions = {}): Uint8Array {
  if (format === 'c') return new TextEncoder().encode(encodeC(system, options));
  return encodeVariables(modelVariables(system), format, { kind: 'state-space' });
}

/**
 * The numeric values of a file, under names that every format accepts, and the names of what is not numeric.
 * Structs and cells are flattened: `sys.A` becomes `sys_A` and `c{2}` becomes `c_2`. The fields of a struct that
 * is alone in the file keep their own names.
 */
export function numericVariables(variables: Variables): {
  numbers: Record<string, NumericValue>;
  skipped: string[];
} {
  const [only] = variables.values();
  if (variables.size === 1 && only.type === 'struct' && only.elements.length === 1)
    return numericVariables(only.elements[0]);
  const numbers = new Map<string, NumericValue>();
  const skipped: string[] = [];
  const visit = (value: Value, path: string): void => {
    if (isNumeric(value)) {
      // A name that the file itself uses is never taken by a flattened or mended one.
      const isFree = (name: string): boolean =>
        !numbers.has(name) && (variables.get(name) ?? value) === value;
      let name = matlabName(path);
      for (let copy = 2; !isFree(name); copy++) name = `${matlabName(path).slice(0, 55)}_${copy}`;
      numbers.set(name, value);
    } else if (value.type === 'cell') {
      value.elements.forEach((element, i) => visit(element, `${path}.${i + 1}`));
    } else if (value.type === 'struct') {
      value.elements.forEach((fields, i) => {
        for (const [name, field] of fields)
          visit(field, `${path}${value.elements.length > 1 ? `.${i + 1}` : ''}.${name}`);
      });
    } else skipped.push(path);
  };
  for (const [name, value] of variables) visit(value, name);
  // Our JSON's own members describe the file, and are no loss.
  const format = variables.get('format');
  if (format?.type !== 'text' || format.rows[0] !== 'mor')
    return { numbers: Object.fromEntries(numbers), skipped };
  numbers.delete('version');
  return {
    numbers: Object.fromEntries(numbers),
    skipped: skipped.filter((name) => name !== 'format' && name !== 'kind'),
  };
}

function matlabName(name: string): string {
  return name
    .replace(/\W/g, '_')
    .replace(/^(?![A-Za-z])/, 'x')
    .slice(0, 63);
}
