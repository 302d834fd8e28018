import { CommanderError } from 'commander';
import type { GlobalFlags } from './grammar/flags.js';
import { createProgram } from './grammar/program.js';
import { Printer } from './printer.js';
import { processTerminal, type Terminal } from './terminal.js';
import { UsageError } from './usage-error.js';

/**
 * Runs `mor` with these arguments. Resolves to the exit code: 0 when done, 1 when the model or the request cannot be
 * served, and 2 for wrong usage.
 */
export async function run(args: readonly string[], terminal: Terminal = processTerminal()): Promise<number> {
  const printer: Printer = new Printer(terminal, args, () => program.opts<GlobalFlags>());
  const program = createProgram(terminal, printer);
  try {
    await program.parseAsync(args, { from: 'user' });
    return 0;
  } catch (error) {
    // The parser has printed its own message, or the help.
    if (error instanceof CommanderError) return error.exitCode === 0 ? 0 : 2;
    printer.fail(error);
    return error instanceof UsageError ? 2 : 1;
  }
}
