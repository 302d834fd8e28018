/* eslint-disable no-control-regex -- control characters mark binary data, and DOS ends a file with Ctrl-Z */
import { MorError } from '@mor/linalg';
import { requireWithin } from '../../limits.js';
import { ByteReader, hasSignature } from '../binary/byte-reader.js';

/** What a terminal's output leaves in a file that it was copied to. */
const COLOUR_CODE = /\x1b\[[\d;]{0,40}m/g;

/** What is left of Markdown round a block that was copied from a page. */
const CODE_FENCE = /^```\w*$/gm;

/** The text of a file in UTF-8, UTF-16, UTF-32 or a Windows code page, with `\n` line ends; `null` if it is binary. */
export function decodeText(bytes: Uint8Array): string | null {
  const decode = chooseDecoder(bytes);
  if (/[\0-\x08\x0e-\x19]/.test(decode(bytes.subarray(0, 4096)))) return null;
  requireWithin('textBytes', bytes.length);
  return decode(bytes)
    .replace(/^\uFEFF+|\x1a$/g, '')
    .replace(COLOUR_CODE, '')
    .replace(/\r+\n?/g, '\n')
    .replace(CODE_FENCE, '');
}

function chooseDecoder(bytes: Uint8Array): (part: Uint8Array) => string {
  const using = (encoding: string) => (part: Uint8Array) => new TextDecoder(encoding).decode(part);
  if (hasSignature(bytes, '\xff\xfe\0\0')) return (part) => decodeUtf32(part, true);
  if (hasSignature(bytes, '\0\0\xfe\xff')) return (part) => decodeUtf32(part, false);
  // Without a byte-order mark, UTF-16 shows by the zero half of its first, Latin, character.
  if (hasSignature(bytes, '\xff\xfe') || (bytes[0] > 0 && bytes[1] === 0)) return using('utf-16le');
  if (hasSignature(bytes, '\xfe\xff') || (bytes[0] === 0 && bytes[1] > 0)) return using('utf-16be');
  return (part) => {
    try {
      return new TextDecoder('utf-8', { fatal: true }).decode(part);
    } catch {
      // Numbers are ASCII in every code page, so a wrong guess can only garble a label.
      return using('windows-1252')(part);
    }
  };
}

function decodeUtf32(bytes: Uint8Array, littleEndian: boolean): string {
  const codes = new ByteReader(bytes, littleEndian).numbers('u4');
  return new TextDecoder('utf-16le').decode(
    Uint16Array.from(codes, (code) => (code > 0xffff ? 0xfffd : code)),
  );
}

const PLAIN = /^[-+]?(?:\d+(?:\.\d*)?|\.\d+)(?:e[-+]?\d+)?$/i;
/** Fortran writes `1.5D+03`, and drops the letter from an exponent of three digits: `0.15-103`. */
const FORTRAN = /^([-+]?(?:\d+(?:\.\d*)?|\.\d+))(?:[dq]([-+]?\d+)|(?<=\.\d+)([-+]\d{3}))$/i;

/** The number that a word spells, or `undefined`. Unlike `Number`, it refuses blanks and hexadecimal. */
export function parseNumber(word: string): number | undefined {
  if (PLAIN.test(word)) return Number(word);
  if (/[−–]/.test(word)) return parseNumber(word.replace(/[−–]/g, '-'));
  const fortran = FORTRAN.exec(word);
  if (fortran) return Number(`${fortran[1]}e${fortran[2] ?? fortran[3]}`);
  if (/^[-+]?inf(inity)?$/i.test(word)) return word[0] === '-' ? -Infinity : Infinity;
  return /^[-+]?nan?$/i.test(word) ? NaN : undefined;
}

/** A short, printable excerpt of a file's text, in quotes. */
export function quote(text: string): string {
  return JSON.stringify(text.length > 40 ? `${text.slice(0, 40)}...` : text);
}

/** The error for a line of text, counted from 1. */
export function lineError(line: number, problem: string): MorError {
  return new MorError('invalid-file', `Line ${line}: ${problem}`);
}

/** A cursor over the lines of a text, which holds no list of them. */
export class Lines {
  /** The number of the line last returned, counted from 1. */
  number: number = 0;
  private position = 0;
  private readonly text: string;

  constructor(text: string) {
    this.text = text;
  }

  /** The characters not yet read. */
  get remaining(): number {
    return Math.max(0, this.text.length - this.position);
  }

  /** The next line as it is, or `undefined` at the end. */
  nextRaw(): string | undefined {
    if (this.remaining === 0) return undefined;
    const end = this.text.indexOf('\n', this.position);
    const line = this.text.slice(this.position, end < 0 ? undefined : end);
    this.position += line.length + 1;
    this.number++;
    return line;
  }

  /** The next line that is not blank, trimmed. */
  next(): string | undefined {
    let line;
    while ((line = this.nextRaw()?.trim()) === '');
    return line;
  }

  /** What `next` would return. */
  peek(): string | undefined {
    const { position, number } = this;
    const line = this.next();
    Object.assign(this, { position, number });
    return line;
  }

  /** The word as a number, or an error that names the current line. */
  parse(word: string): number {
    const value = parseNumber(word);
    if (value === undefined) throw lineError(this.number, `${quote(word)} is not a number.`);
    return value;
  }
}
