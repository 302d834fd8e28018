import { inspect } from 'node:util';
import type { Progress } from '@mor/lti';
import type { GlobalFlags } from './grammar/flags.js';
import type { Terminal } from './terminal.js';
import { printable, toJson } from './text/format.js';
import { inFlags } from './text/in-flags.js';

/** Milliseconds between two reports of progress. */
const pace = { screen: 100, log: 1000 };

/** Sends results to standard output, and everything else to standard error. */
export class Printer {
  /** The arguments of the command. */
  readonly args: readonly string[];
  /** Every warning so far. */
  readonly warnings: string[] = [];
  private readonly terminal: Terminal;
  private readonly flags: () => GlobalFlags;
  private lastReport = -Infinity;
  private lineIsOpen = false;

  constructor(terminal: Terminal, args: readonly string[], flags: () => GlobalFlags) {
    this.terminal = terminal;
    this.args = args;
    this.flags = flags;
  }

  /** On a screen, one line that is rewritten; elsewhere nothing, unless a log is asked for. */
  readonly onProgress = ({ stage, iteration, residual }: Progress): void => {
    const { columns } = this.terminal;
    const { quiet, progress } = this.flags();
    const now = performance.now();
    if (quiet || !(columns || progress) || now - this.lastReport < (columns ? pace.screen : pace.log)) return;
    this.lastReport = now;
    const step = iteration === undefined ? '' : `, step ${iteration}`;
    const rest = residual === undefined ? '' : `, residual ${residual.toExponential(1)}`;
    const line = printable(`${stage}${step}${rest} ...`);
    this.terminal.stderr(columns ? `\r${line.slice(0, columns - 1)}\x1b[K` : `${line}\n`);
    this.lineIsOpen = columns !== undefined;
  };

  /** Announces a step that may be long and silent, however recent the last report is. */
  begin(stage: string): void {
    this.lastReport = -Infinity;
    this.onProgress({ stage });
  }

  warn(messages: readonly string[], source?: string): void {
    for (const message of messages) {
      const text = `${source ? `${source}: ` : ''}${inFlags(message)}`;
      if (this.warnings.includes(text)) continue;
      this.warnings.push(text);
      this.write('stderr', `warning: ${text}`);
    }
  }

  /** Prints the data if `--json` is set, and the text otherwise. */
  result(data: unknown, text: () => string): void {
    this.write('stdout', this.flags().json ? toJson(data) : text());
  }

  fail(error: unknown): void {
    const { debug } = this.flags();
    const { name, message } = error instanceof Error ? error : new Error(String(error));
    const advice = /allocation failed|Invalid (typed )?array length/.test(message)
      ? 'There is not enough memory for this model.'
      : `This is a fault in mor${debug ? '' : '; --debug shows where'}.`;
    const known = { MorError: inFlags(message), UsageError: message }[name];
    this.write('stderr', `error: ${known ?? `${message}. ${advice}`}`);
    if (debug) this.write('stderr', inspect(error));
  }

  private write(stream: 'stdout' | 'stderr', text: string): void {
    if (this.lineIsOpen) this.terminal.stderr('\r\x1b[K');
    this.lineIsOpen = false;
    this.terminal[stream](`${printable(text.trimEnd())}\n`);
  }
}
