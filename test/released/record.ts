import { writeFileSync } from 'node:fs';
import { join, relative, sep } from 'node:path';
import { methods } from '../../packages/reduce/dist/index.js';
import { commandNames, flagForms } from './command-line/flags.js';
import { jsonCommands } from './command-line/json-commands.js';
import { jsonShapes } from './command-line/json-outputs.js';
import { packagesFolder, publicEntryPoints } from './entry-points.js';
import { fixturesFolder, readFixture } from './fixtures.js';
import { snapshotOf } from './types/snapshot.js';

/** Writes what the built packages offer into the fixtures. */
export async function recordRelease(): Promise<void> {
  const fixtures = {
    'exports.json': `${JSON.stringify(await names(), null, 2)}\n`,
    'declarations.txt': snapshotOf(publicEntryPoints()),
    'flags.json': lineForEachKey(await flags()),
    'json-output.json': lineForEachKey(await outputs()),
  };
  for (const [name, text] of Object.entries(fixtures)) writeFileSync(join(fixturesFolder, name), text);
}

async function names(): Promise<object> {
  const exports: Record<string, string> = {};
  for (const { types } of publicEntryPoints()) {
    const file = types.replace(/\.d\.ts$/, '.js');
    const exported = Object.keys(await import(file));
    exports[relative(packagesFolder, file).replaceAll(sep, '/')] = exported.sort().join(' ');
  }
  return {
    exports,
    methods: [...new Set(methods.flatMap(({ name, aliases }) => [name, ...aliases]))].join(' '),
  };
}

async function flags(): Promise<object> {
  const forms: Record<string, string[]> = { mor: await flagForms([]) };
  for (const command of await commandNames()) forms[`mor ${command}`] = await flagForms([command]);
  return forms;
}

/** The command lines of earlier releases stay, whatever the list says. */
async function outputs(): Promise<object> {
  const earlier = Object.keys(JSON.parse(readFixture('json-output.json')));
  const shapes = await jsonShapes([...new Set([...earlier, ...jsonCommands])]);
  const failures = Object.values(shapes).filter((shape) => shape instanceof Error);
  if (failures.length > 0) throw new Error(failures.map(({ message }) => message).join('\n'));
  return shapes;
}

function lineForEachKey(data: object): string {
  const lines = Object.entries(data).map(
    ([key, value]) => `  ${JSON.stringify(key)}: ${JSON.stringify(value)}`,
  );
  return `{\n${lines.join(',\n')}\n}\n`;
}
