// The arithmetic of the runtime, unrolled into C.
import { MorError } from '@mor/linalg';
import type { ControllerCoefficients, Gains, LimitOptions } from '../runtime.js';

/** What to generate. */
export interface CTarget extends Required<LimitOptions> {
  readonly name: string;
  readonly real: 'float' | 'double';
  readonly round: (value: number) => number;
  readonly coefficients: ControllerCoefficients;
}

/** Coefficients with the expressions that they multiply. */
type Sum = readonly (readonly [number, string])[];

/** The gains that can change while the controller runs. */
export function freeGains({ coefficients }: CTarget): (keyof Gains)[] {
  return ['kp', ...coefficients.terms.flatMap(({ gain }) => gain ?? [])];
}

/** The shortest constant that reads back as the rounded value. */
function literal(value: number, { real, round }: CTarget): string {
  const rounded = round(value);
  if (!Number.isFinite(rounded)) {
    throw new MorError(
      'overflow',
      `The number ${value} exceeds the range of a ${real}. Rescale the signals, or export as double.`,
    );
  }
  let digits = 1;
  while (round(Number(rounded.toPrecision(digits))) !== rounded) digits++;
  const shortest = Number(rounded.toPrecision(digits));
  const text = shortest !== 0 && Math.abs(shortest) < 1e-3 ? shortest.toExponential() : String(shortest);
  return `${text}${/[.e]/.test(text) ? '' : '.0'}${real === 'float' ? 'f' : ''}`;
}

function formatSum(sum: Sum, target: CTarget, separator: string = ' '): string {
  const products = sum
    .filter(([factor]) => target.round(factor) !== 0)
    .map(([factor, operand], index) => {
      const sign = index === 0 ? (factor < 0 ? '-' : '') : factor < 0 ? '- ' : '+ ';
      return sign + (Math.abs(factor) === 1 ? operand : `${literal(Math.abs(factor), target)} * ${operand}`);
    });
  return products.join(separator) || '0';
}

/** The bodies of the functions. */
export function definitions(target: CTarget): string {
  const { name, real, coefficients } = target;
  const gains = freeGains(target);
  const rows = stateRows(coefficients);
  const terms = coefficients.terms.map(({ gain, feedthrough }) => {
    const sum: Sum = [
      [feedthrough, 'error'],
      ...rows
        .filter((row) => row.gain === gain)
        .map(({ index, output }) => [output, `s->x[${index}]`] as const),
    ];
    return `  sum += ${gain ? `s->${gain} * ` : ''}(${formatSum(sum, target, '\n    ')});\n`;
  });
  return `#ifdef __FAST_MATH__
#error "Build this file without -ffast-math."
#endif

static ${real} ${name}_unlimited(const ${name}_state *s, ${real} error) {
  ${real} sum = s->offset + s->kp * error;
${terms.join('')}  return sum;
}

static ${real} ${name}_limit(${real} output) {
${clamp(target)}  return output;
}

void ${name}_reset(${name}_state *s, ${real} output) {
  for (int i = 0; i < ${rows.length || 1}; i++) s->x[i] = s->carry[i] = 0;
${gains.map((gain) => `  s->${gain} = ${literal(coefficients.gains[gain], target)};`).join('\n')}
  s->offset = output;
  s->last_error = 0;
  s->last_output = ${name}_limit(output);
}

void ${name}_set_gains(${name}_state *s, ${gains.map((gain) => `${real} ${gain}`).join(', ')}, int bumpless) {
  const ${real} before = ${name}_unlimited(s, s->last_error);
${gains.map((gain) => `  s->${gain} = ${gain};`).join('\n')}
  if (bumpless) s->offset += before - ${name}_unlimited(s, s->last_error);
}

${real} ${name}_step(${name}_state *s, ${real} error) {
  if (!(error - error <= 0)) return s->last_output;
  const ${real} wanted = ${name}_unlimited(s, error);
  const ${real} output = ${name}_limit(wanted);
${rows.length > 0 ? advance(rows, target) : ''}  s->last_error = error;
  s->last_output = output;
  return output;
}
`;
}

interface StateRow {
  readonly index: number;
  readonly gain: 'ki' | 'kd' | null;
  readonly motion: Sum;
  readonly input: number;
  readonly output: number;
  readonly integrating: boolean;
}

function stateRows({ terms }: ControllerCoefficients): StateRow[] {
  const rows: StateRow[] = [];
  for (const { gain, blocks } of terms) {
    for (const { delta, input, output, integrating } of blocks) {
      const first = rows.length;
      delta.forEach((entries, i) => {
        const motion = entries.map((entry, j) => [entry, `s->x[${first + j}]`] as const);
        rows.push({ index: first + i, gain, motion, input: input[i], output: output[i], integrating });
      });
    }
  }
  return rows;
}

function clamp(target: CTarget): string {
  const side = (limit: number, comparison: string): string =>
    Number.isFinite(limit)
      ? `  if (output ${comparison} ${literal(limit, target)}) return ${literal(limit, target)};\n`
      : '';
  return side(target.limits[0], '<') + side(target.limits[1], '>');
}

function advance(rows: readonly StateRow[], target: CTarget): string {
  const held =
    target.antiWindup && target.limits.some(Number.isFinite) ? rows.filter((row) => row.integrating) : [];
  const forcing = rows
    .filter(({ input }) => input !== 0)
    .map(
      (row) =>
        `  change[${row.index}] += ${formatSum([[row.input, held.includes(row) ? 'admitted' : 'error']], target)};\n`,
    );
  return `
  /* Each coefficient is a pole's distance from 1, which keeps its digits. */
  ${target.real} change[${rows.length}];
${rows.map(({ index, motion }) => `  change[${index}] = ${formatSum(motion, target)};`).join('\n')}
${held.length > 0 ? holdIntegral(held, target) : ''}
${forcing.join('')}
  for (int i = 0; i < ${rows.length}; i++) {
    const ${target.real} increment = change[i] + s->carry[i];
    const ${target.real} next = s->x[i] + increment;
    s->carry[i] = increment - (next - s->x[i]);
    s->x[i] = next;
  }
`;
}

function holdIntegral(held: readonly StateRow[], target: CTarget): string {
  const { real } = target;
  const scaled = held[0].gain === 'ki';
  const direction = scaled
    ? '(s->ki != 0 ? s->ki : s->kp) < 0 ? -1 : 1'
    : Math.sign(target.coefficients.gains.ki);
  const drift = formatSum(
    held.map(({ index, output }) => [output, `change[${index}]`]),
    target,
    '\n      ',
  );
  return `
  /* Anti-windup: the error and the integral's own motion are each withheld if they deepen the saturation. */
  ${real} admitted = error;
  if (output != wanted) {
    const ${real} side = wanted > output ? 1 : -1;
    const ${real} direction = ${direction};
    const ${real} drift = ${drift};
    if (${scaled ? 'direction * ' : ''}side * drift > 0) {
${held.map(({ index }) => `      change[${index}] = 0;`).join('\n')}
    }
    if (direction * side * error > 0) admitted = 0;
  }
`;
}
