import type { ModelKind } from '@mor/io';
import type { NormName, Solver } from '@mor/lti';
import { Option } from 'commander';
import * as values from './values.js';

/** A flag whose value is parsed. */
export function flag<Value>(
  syntax: string,
  description: string,
  parse?: (text: string, earlier: Value) => Value,
): Option {
  const option = new Option(syntax, description);
  return parse ? option.argParser(parse) : option;
}

/** A flag that takes one of a few words. */
export function choice(syntax: string, description: string, words: readonly string[]): Option {
  return new Option(syntax, description).choices(words);
}

/** Flags under one heading of the help. */
export function group(heading: string, ...options: Option[]): Option[] {
  return options.map((option) => option.helpGroup(`${heading}:`));
}

/** What every command takes. */
export interface GlobalFlags {
  readonly json?: boolean;
  readonly ts?: number;
  readonly progress?: boolean;
  readonly quiet?: boolean;
  readonly debug?: boolean;
}

/** Declares {@link GlobalFlags}. */
export function globalFlags(): Option[] {
  return [
    flag('--json', 'print the result as JSON'),
    flag(
      '--ts <seconds>',
      "the sample time of a file that has none; with fopid, the controller's",
      values.seconds,
    ),
    flag('--progress', 'log progress also when standard error is no terminal'),
    flag('-q, --quiet', 'show no progress'),
    flag('--debug', 'show the stack trace of an error'),
  ];
}

/** How to find the model in a file. */
export interface FileFlags extends GlobalFlags {
  readonly variable?: string;
  readonly names?: Readonly<Record<string, string | null>>;
  readonly kind?: ModelKind;
  readonly decimal?: 'point' | 'comma';
}

/** Declares {@link FileFlags}. */
export function fileFlags(): Option[] {
  const kinds: ModelKind[] = [
    'state-space',
    'fractional',
    'bilinear',
    'quadratic-output',
    'roesser',
    'kernel',
  ];
  return group(
    'Reading the file',
    flag('--variable <name>', 'the struct or object that holds the model, such as sys'),
    flag(
      '--names <pairs>',
      "the file's names for ours, such as A=Ared,Ts=h; alpha= ignores alpha",
      values.names,
    ),
    choice('--kind <kind>', 'overrides what the variables suggest', kinds),
    choice('--decimal <mark>', 'the decimal mark of text files', ['point', 'comma']),
  );
}

/** Where accuracy matters, and in which norm. */
export interface FocusFlags {
  readonly band?: values.Range;
  readonly window?: values.Range;
  readonly inputWeight?: string;
  readonly outputWeight?: string;
  readonly norm?: NormName;
}

/** Declares {@link FocusFlags}. */
export function focusFlags({ norm }: { norm: boolean }): Option[] {
  const normFlag = choice('--norm <norm>', 'default: hinf, and h2 with a band or a window', ['hinf', 'h2']);
  return group(
    'What matters',
    flag('--band <lo:hi>', 'frequencies in rad/s, or with a unit: 9:12, 50:60Hz, 1kHz:inf', values.band),
    flag('--window <t1:t2>', 'times of the impulse response, in seconds', values.window),
    flag(
      '--input-weight <weight>',
      'a model, or a Butterworth filter: lowpass:2:5Hz, highpass:2:5, bandpass:2:5:10, bandstop:2:5:10',
    ),
    flag('--output-weight <weight>', 'the same, on the outputs'),
    ...(norm ? [normFlag] : []),
  );
}

/** How to compute. */
export interface SolverFlags {
  readonly solver?: Solver;
  readonly boundary?: number;
}

/** Declares {@link SolverFlags}. */
export function solverFlags({ boundary }: { boundary: boolean }): Option[] {
  const boundaryFlag = flag(
    '--boundary <distance>',
    'keep poles this near to instability as they are',
    values.real,
  );
  return group(
    'Computing',
    choice('--solver <solver>', 'default: auto, by the structure of A and E', ['auto', 'dense', 'sparse']),
    ...(boundary ? [boundaryFlag] : []),
  );
}

/** How to write C. */
export interface CodeFlags {
  readonly precision?: 'float' | 'double';
  readonly name?: string;
}

/** Declares {@link CodeFlags}, with the defaults that the help states. */
export function codeFlags(defaults: Required<CodeFlags>): Option[] {
  return group(
    'Writing C',
    choice('--precision <type>', `default: ${defaults.precision}`, ['float', 'double']),
    flag('--name <prefix>', `the prefix of every identifier; default: ${defaults.name}`, values.identifier),
  );
}
