import type { Order, ParameterValue, Property } from '@mor/reduce';
import { InvalidArgumentError } from 'commander';

/** Two ends of a range. */
export type Range = [number, number];

type Units = Readonly<Record<string, number>>;

const turn = 2 * Math.PI;
const frequencyUnits: Units = {
  'rad/s': 1,
  mHz: turn * 1e-3,
  Hz: turn,
  hz: turn,
  HZ: turn,
  kHz: turn * 1e3,
  khz: turn * 1e3,
  KHz: turn * 1e3,
  MHz: turn * 1e6,
  GHz: turn * 1e9,
  ghz: turn * 1e9,
};
const timeUnits: Units = { h: 3600, min: 60, s: 1, ms: 1e-3, us: 1e-6, µs: 1e-6, ns: 1e-9, ps: 1e-12 };
const quantityPattern = /^\s*([+-]?(?:(?:\d+\.?\d*|\.\d+)(?:e[+-]?\d+)?|inf(?:inity)?))\s*(\S*)\s*$/i;

function refuse(expected: string): never {
  throw new InvalidArgumentError(`Expected ${expected}.`);
}

/** Numbers that share their unit unless each has its own. One that cannot be read is NaN. */
function quantities(texts: readonly string[], units: Units = {}): number[] {
  const matches = texts.map((text) => quantityPattern.exec(text));
  const shared = matches.findLast((match) => match?.[2])?.[2];
  return matches.map((match) => {
    if (!match) return NaN;
    const unit = match[2] || shared;
    const factor = !unit ? 1 : Object.hasOwn(units, unit) ? units[unit] : NaN;
    return Number(match[1].replace(/inf.*/i, 'Infinity')) * factor;
  });
}

function range(text: string, least: number, expected: string, units?: Units): Range {
  const ends = text.split(':');
  const [low, high] = quantities([ends[0] || String(least), ends[1] || 'inf'], units);
  if (ends.length !== 2 || text === ':' || !(low >= least && high >= least)) refuse(expected);
  return low < high ? [low, high] : refuse('the lower end first, and the two ends to differ');
}

/** A finite number. */
export function real(text: string): number {
  const [value] = quantities([text]);
  return Number.isFinite(value) ? value : refuse('a number, with a point as its decimal mark');
}

/** A whole number, which may be written as `1e6`. */
export function whole(text: string): number {
  const [value] = quantities([text]);
  return Number.isSafeInteger(value) && value >= 0 ? value : refuse('a whole number');
}

/** Finite numbers with commas between them. */
export function reals(text: string): number[] {
  return text.split(',').map(real);
}

/** A positive fraction, or a percentage. */
export function tolerance(text: string): number {
  const [value] = quantities([text], { '%': 0.01 });
  return value > 0 && value < Infinity ? value : refuse('a positive relative error, such as 1e-3 or 0.1%');
}

/** A time that is not negative, in seconds. */
export function seconds(text: string): number {
  const [value] = quantities([text], timeUnits);
  return value >= 0 && value < Infinity ? value : refuse('a positive time, such as 0.01 or 10ms');
}

/** A number of states, or one for each direction of a 2-D model. */
export function order(text: string): Order {
  const sizes = quantities(text.split(/[,x]/));
  if (sizes.length > 2 || !sizes.every((size) => Number.isSafeInteger(size) && size >= 0))
    refuse('a whole number of states, such as 20, or two for a 2-D model, such as 4,4');
  return sizes.length === 1 ? sizes[0] : [sizes[0], sizes[1]];
}

/** Frequencies in rad/s; NaN for what is not one. */
export function frequencies(texts: readonly string[]): number[] {
  return quantities(texts, frequencyUnits);
}

/** Frequencies with commas between them, added to those of an earlier use of the flag. */
export function frequencyList(text: string, earlier: readonly number[] = []): number[] {
  const list = frequencies(text.split(','));
  return list.every(Number.isFinite)
    ? [...earlier, ...list]
    : refuse('finite frequencies in rad/s or with a unit, such as 0,1,10 or 50,60Hz');
}

/** `LO:HI` in rad/s. */
export function band(text: string): Range {
  return range(text, 0, 'LO:HI in rad/s or with a unit, such as 9:12, 50:60Hz or 1kHz:inf', frequencyUnits);
}

/** `T1:T2` in seconds. */
export function window(text: string): Range {
  return range(text, 0, 'T1:T2 in seconds or with a unit, such as 0:2 or 0:50ms', timeUnits);
}

/** `LO:HI` of either sign. */
export function limits(text: string): Range {
  return range(text, -Infinity, 'LO:HI, such as -12:12 or 0:inf');
}

/** Words with commas between them, added to those of an earlier use of the flag. */
export function words(text: string, earlier: readonly string[] = []): string[] {
  return [...earlier, ...text.split(',').map((word) => word.trim())];
}

/** The prefix of names in C. */
export function identifier(text: string): string {
  return /^[A-Za-z]\w*$/.test(text) ? text : refuse('a letter, then letters, digits or underscores');
}

/** Properties to keep. */
export function properties(text: string, earlier: readonly Property[] = []): Property[] {
  const known: readonly Property[] = ['dc', 'passive', 'stable'];
  return words(text.toLowerCase(), earlier).map(
    (word) => known.find((property) => property === word) ?? refuse(`some of ${known.join(', ')}`),
  );
}

function assignment(text: string, example: string): [string, string] {
  const [, name, value] = /^\s*(\w[\w-]*)\s*=(.*)$/.exec(text) ?? refuse(example);
  return [name, value.trim()];
}

/** `OURS=THEIRS` pairs. An empty right side leaves the file's variable of that name unused. */
export function names(
  text: string,
  earlier: Record<string, string | null> = {},
): Record<string, string | null> {
  const pairs = words(text).map((pair) => assignment(pair, 'OURS=THEIRS, such as A=Ared,Ts=h'));
  return { ...earlier, ...Object.fromEntries(pairs.map(([ours, theirs]) => [ours, theirs || null])) };
}

/** `NAME=VALUE`, where the value is true, false, a number, a word, or a list of numbers and words. */
export function parameter(
  text: string,
  earlier: Record<string, ParameterValue> = {},
): Record<string, ParameterValue> {
  const [name, value] = assignment(text, 'NAME=VALUE, such as maxIterations=200');
  if (value === '') refuse(`a value after ${name}=`);
  const items = value.split(/[,:]/).map((item) => {
    const [number] = quantities([item]);
    return Number.isNaN(number) ? item.trim() : number;
  });
  const parsed =
    value === 'true' || value === 'false' ? value === 'true' : items.length > 1 ? items : items[0];
  return { ...earlier, [name.replace(/-(\w)/g, (_, letter: string) => letter.toUpperCase())]: parsed };
}
