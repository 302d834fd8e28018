import type { WriteFormat } from '@mor/io';
import { optionsOf, type ReduceRequest } from './request';

/** Several dropped files stand for a folder of this name. */
const FOLDER = 'model-folder';

const pathOf = (files: readonly File[]): string => (files.length === 1 ? files[0].name : FOLDER);

const given = (options: object): [string, unknown][] =>
  Object.entries(options).filter(([, value]) => value !== undefined);
const shellWord = (text: string): string =>
  /^[\w.,:=/+-]+$/.test(text) ? text : `'${text.replaceAll("'", "'\\''")}'`;

function literal(value: unknown): string {
  if (typeof value === 'string') return `'${JSON.stringify(value).slice(1, -1).replaceAll("'", "\\'")}'`;
  if (Array.isArray(value)) return `[${value.map(literal).join(', ')}]`;
  if (!(value instanceof Object)) return String(value);
  const entries = given(value).map(
    ([key, entry]) => `${/^[a-z]\w*$/i.test(key) ? key : literal(key)}: ${literal(entry)}`,
  );
  return `{ ${entries.join(', ')} }`;
}

/** A Node module that writes the same file as the download. */
export function equivalentCode(request: ReduceRequest, format: WriteFormat): string {
  const { source, reading, order } = request;
  const options = given(reading).length === 0 ? '' : `, ${literal(reading)}`;
  const [imports, loading] =
    typeof source === 'string'
      ? [
          "import { exampleModel, reduce, saveModel } from '@mor/reduce';",
          `const model = exampleModel(${literal(source)});`,
        ]
      : [
          "import { readVariables } from '@mor/io/node';\nimport { loadModel, reduce, saveModel } from '@mor/reduce';",
          `const { model } = loadModel(await readVariables(${literal(pathOf(source.files))})${options});`,
        ];
  return `import { writeFile } from 'node:fs/promises';
${imports}

${loading}
const result = reduce(model, ${literal({ order, ...optionsOf(request) })});
await writeFile('reduced.${format}', saveModel(result.model, '${format}'));`;
}

/** The same on the command line, for a POSIX shell. */
export function equivalentCommand(request: ReduceRequest, format: WriteFormat): string {
  const { source, reading, order } = request;
  const { method, effort, band, window, keep } = optionsOf(request);
  const model =
    typeof source === 'string' ? `example:${source}` : pathOf(source.files).replace(/^(-|example:)/, './$1');
  const flags = {
    order,
    method,
    effort,
    band: band?.join(':'),
    window: window?.join(':'),
    keep,
    ts: reading.sampleTime,
    variable: reading.variable,
    names: reading.names && given(reading.names).map(([ours, theirs]) => `${ours}=${theirs ?? ''}`),
  };
  const words = [model, ...given(flags).flatMap(([name, value]) => [`--${name}`, String(value)])];
  return `mor reduce ${words.map(shellWord).join(' ')} -o reduced.${format}`;
}
