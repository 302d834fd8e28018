import { findMethods, type MethodInfo, methods } from '@mor/reduce';
import type { GlobalFlags } from '../grammar/flags.js';
import type { Printer } from '../printer.js';
import { table, yesOrNo } from '../text/format.js';
import { UsageError } from '../usage-error.js';

const focusFlags = { band: '--band', window: '--window', weights: '--input-weight, --output-weight' };

/** The entries that answer to a name. If there is none, the error suggests those that contain it. */
export function methodsNamed(name: string): MethodInfo[] {
  const found = findMethods(name);
  if (found.length > 0) return found;
  const similar = methods.filter((method) =>
    [method.name, method.title, ...method.aliases].some((text) =>
      text.toLowerCase().includes(name.toLowerCase()),
    ),
  );
  const hint =
    similar.length > 0
      ? ` Did you mean ${similar
          .slice(0, 6)
          .map((method) => method.name)
          .join(', ')}?`
      : '';
  throw new UsageError(`There is no method "${name}".${hint} "mor methods" lists them all.`);
}

function details(method: MethodInfo): string {
  const { name, title, aliases, models, time, focus, needsFocus, guarantees, parameters } = method;
  const facts = table([
    aliases.length > 0 && ['Also called', aliases.join(', ')],
    ['Family', method.family],
    ['Models', models.join(', ')],
    ['Time', time === 'both' ? 'continuous and discrete' : time],
    focus.length > 0 && [
      needsFocus ? 'Needs one of' : 'Steered by',
      focus.map((part) => focusFlags[part]).join(', '),
    ],
    ['Guarantees', guarantees.join('; ') || 'none; the result is measured'],
    ['Large sparse', yesOrNo(method.sparse)],
    ['Cost', method.cost],
    parameters.length > 0 && ['--set', parameters.join(', ')],
    method.paper !== 'none' && ['Paper', method.paper],
    ['Library', method.implementation],
  ]);
  return `${name}: ${title}\n${facts.replace(/^/gm, '  ')}`;
}

function catalogue(): string {
  const width = Math.max(...methods.map(({ name }) => name.length));
  const families = [...new Set(methods.map(({ family }) => family))].map((heading) => {
    const members = methods.filter(({ family }) => family === heading);
    return [heading, ...members.map(({ name, title }) => `  ${name.padEnd(width)}  ${title}`)].join('\n');
  });
  return [...families, '"mor methods NAME" describes one. The acronyms of the papers are names too.'].join(
    '\n\n',
  );
}

/** `mor methods`. */
export function main([name]: string[], _flags: GlobalFlags, printer: Printer): void {
  if (name === undefined) return printer.result(methods, catalogue);
  const found = methodsNamed(name);
  printer.result(found, () => found.map(details).join('\n\n'));
}
