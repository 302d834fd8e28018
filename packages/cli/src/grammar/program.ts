import { Command } from 'commander';
import type { Printer } from '../printer.js';
import type { Terminal } from '../terminal.js';
import { version } from '../version.js';
import { commands } from './commands.js';
import { globalFlags } from './flags.js';

const overview = `
A model is a file (.mat, .npz, .json, Octave text, ...), a folder with a file for
each matrix, or example:NAME[:SIZE]. "mor COMMAND --help" lists the flags.

Examples:
  mor info example:penzl
  mor reduce example:penzl --order 20 -o small.mat
  mor reduce plant.mat --band 9:12 --tol 1e-3 -o small.mat --report small.html
  mor fopid --kp 1 --ki 2 --kd 0.1 --lambda 0.8 --mu 0.5 --ts 0.01 -o pid.c

Exit codes: 0 done, 1 the model or the request cannot be served, 2 wrong usage.`;

/** The parser of the whole command line. It loads no numerical code before a command runs. */
export function createProgram(terminal: Terminal, printer: Printer): Command {
  const program = new Command('mor')
    .description('Model order reduction and fractional-order control.')
    .exitOverride()
    .configureOutput({ writeOut: (text) => terminal.stdout(text), writeErr: (text) => terminal.stderr(text) })
    .configureHelp({
      showGlobalOptions: true,
      subcommandTerm: (command) => `${command.name()} ${command.usage().replace('[options]', '').trim()}`,
    })
    .showHelpAfterError('Run "mor --help" for the commands.')
    .addHelpText('after', overview);
  for (const option of globalFlags()) program.addOption(option);
  program.version(version, '-V, --version', 'print the version').helpOption('-h, --help', 'print this help');

  for (const { syntax, summary, details, flags, examples, load } of commands()) {
    const command = program.command(syntax).summary(summary);
    command
      .description(`${summary}.${details ? ` ${details}` : ''}`)
      .showHelpAfterError(`Run "mor ${command.name()} --help" for its usage.`)
      .addHelpText('after', ['\nExamples:', ...examples].join(`\n  mor ${command.name()} `))
      .action(async () => {
        const { main } = await load();
        await main(command.args, command.optsWithGlobals() as never, printer);
      });
    for (const option of flags) command.addOption(option);
  }
  return program.helpCommand('help [command]', 'Print the help of a command');
}
