import { type DenseMatrix, MorError } from '@mor/linalg';
import { standardForm, type StateSpace } from '@mor/lti';
import { requireTimeDomain } from '@mor/lti/internal';

/** How to write a model as C. */
export interface COptions {
  /** The prefix of every identifier. Default: `model`. */
  readonly name?: string;
  /** Default: `double`. */
  readonly precision?: 'float' | 'double';
  /** Text for the comment at the top, such as the measured error. */
  readonly comment?: string;
}

/**
 * A discrete model as one C99 file with no heap and no library: `NAME_reset(&state)` and
 * `NAME_step(&state, u, y)`, which computes `y = C x + D u` and then `x = A x + B u`.
 */
export function encodeC(
  system: StateSpace,
  { name = 'model', precision = 'double', comment = '' }: COptions = {},
): string {
  requireTimeDomain(system, 'discrete', 'Writing C');
  if (!/^[A-Za-z]\w*$/.test(name)) {
    throw new MorError(
      'invalid-argument',
      `The name ${JSON.stringify(name)} must be a C identifier: a letter, then letters, digits and underscores.`,
    );
  }
  if (precision !== 'float' && precision !== 'double')
    throw new MorError('invalid-argument', 'The precision must be "float" or "double".');
  const { A, B, C, D, states, inputs, outputs, sampleTime } = standardForm(system);
  if (inputs * outputs === 0)
    throw new MorError('invalid-argument', 'A model written as C needs an input and an output.');
  const macro = name.toUpperCase();
  const [n, m, p] = ['STATES', 'INPUTS', 'OUTPUTS'].map((size) => `${macro}_${size}`);
  const real = precision;
  const table = (letter: string, matrix: DenseMatrix, rows: string, columns: string): string =>
    `static const ${real} ${name}_${letter}[${rows}][${columns}] = {\n${initialiser(matrix, precision)}\n};`;
  const product = (target: string, rows: string, ofState: string, ofInput: string): string =>
    `    for (int i = 0; i < ${rows}; i++) {
        ${real} sum = 0;
        for (int j = 0; j < ${n}; j++) sum += ${name}_${ofState}[i][j] * x[j];
        for (int j = 0; j < ${m}; j++) sum += ${name}_${ofInput}[i][j] * v[j];
        ${target}[i] = sum;
    }`;
  return `/*
 * Discrete state-space model, written by mor. Call ${name}_step every ${sampleTime} s.
 *
 *     y[k] = C x[k] + D u[k],   x[k+1] = A x[k] + B u[k]
 *
 * Compile this file once. Elsewhere, define ${macro}_DECLARATIONS_ONLY and include it as a header.
${commentLines(comment)} */

#define ${n} ${Math.max(states, 1)}${states === 0 ? ' /* C has no empty arrays; this state stays zero. */' : ''}
#define ${m} ${inputs}
#define ${p} ${outputs}
#define ${macro}_SAMPLE_TIME ${literal(sampleTime, precision)}

typedef struct {
    ${real} x[${n}];
} ${name}_state;

/* Sets the state to zero. */
void ${name}_reset(${name}_state *state);

/* Takes one sample of the inputs and gives one of the outputs; u and y may be the same array. */
void ${name}_step(${name}_state *state, const ${real} u[${m}], ${real} y[${p}]);

#ifndef ${macro}_DECLARATIONS_ONLY

${[table('A', A, n, n), table('B', B, n, m), table('C', C, p, n), table('D', D, p, m)].join('\n\n')}

void ${name}_reset(${name}_state *state) {
    for (int i = 0; i < ${n}; i++) state->x[i] = 0;
}

void ${name}_step(${name}_state *state, const ${real} u[${m}], ${real} y[${p}]) {
    ${real} x[${n}], v[${m}];
    for (int i = 0; i < ${n}; i++) x[i] = state->x[i];
    for (int i = 0; i < ${m}; i++) v[i] = u[i];
${product('y', p, 'C', 'D')}
${product('state->x', n, 'A', 'B')}
}

#endif
`;
}

function initialiser(matrix: DenseMatrix, precision: 'float' | 'double'): string {
  const rows = matrix.size === 0 ? [[0]] : matrix.to2DArray();
  return rows.map((row) => `    { ${row.map((x) => literal(x, precision)).join(', ')} },`).join('\n');
}

function literal(x: number, precision: 'float' | 'double'): string {
  const rounded = precision === 'float' ? Number(Math.fround(x).toPrecision(9)) : x;
  if (!Number.isFinite(rounded))
    throw new MorError('overflow', `The coefficient ${x} exceeds the range of a float. Use double.`);
  return `${rounded}${/^-?\d+$/.test(String(rounded)) ? '.0' : ''}${precision === 'float' ? 'f' : ''}`;
}

/** Keeps text inside the comment: no opening or closing mark, and no backslash or trigraph to join lines. */
function commentLines(text: string): string {
  if (text === '') return '';
  const lines = ['', ...text.split(/\r\n?|\n/)];
  const tamed = (line: string): string =>
    line.replace(/[^ -~]|\\/g, '_').replace(/\*(?=\/)|\/(?=\*)|\?(?=\?)/g, '$& ');
  return lines.map((line) => `${` * ${tamed(line)}`.trimEnd()}\n`).join('');
}
