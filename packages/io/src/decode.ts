import { MorError } from '@mor/linalg';
import { type DataFile, type DecodeOptions, type NamedBytes, naming, type ReadFormat } from './data-file.js';
import { hasSignature } from './formats/binary/byte-reader.js';
import { inflateGzip } from './formats/binary/inflate.js';
import { isZip, unzip } from './formats/binary/zip.js';
import { groupByName, variableName } from './formats/file-names.js';
import { foreignFormat, refuseForeign, SPREADSHEET } from './formats/foreign.js';
import { decodeHdf5, isHdf5 } from './formats/mat/hdf5.js';
import { decodeMat4, isMat4 } from './formats/mat/level4.js';
import { decodeMat5, isMat5 } from './formats/mat/level5-read.js';
import { decodeNpy, isNpy } from './formats/numpy/npy.js';
import { decodeNpz } from './formats/numpy/npz.js';
import { decodeText } from './formats/text/characters.js';
import { decodeJson, isJson } from './formats/text/json.js';
import { decodeMatrixMarket, isMatrixMarket } from './formats/text/matrix-market.js';
import { decodeOctaveText, isOctaveText } from './formats/text/octave.js';
import { decodeTable, type Table } from './formats/text/table.js';
import { Budget, requireWithin } from './limits.js';
import { structOf, type Value, type Variables } from './values.js';

/** A file's contents, and the details of its table if it is one. */
export interface Decoded extends DataFile {
  readonly table?: Table;
}

/** Reads the variables of a file. The format is recognised by content, never by the name. */
export async function decodeFile(
  bytes: Uint8Array | ArrayBuffer,
  options: DecodeOptions = {},
): Promise<DataFile> {
  const { format, variables, warnings } = await decodeInDetail(bytes, options);
  return { format, variables, warnings };
}

/**
 * Reads files that hold one matrix each, and names the matrices after the files: `A.mtx`, `plant_A.csv` and
 * `plant.A` all give `A`. A file that cannot be read is an error only when its matrix is needed.
 */
export function decodeFolder(files: readonly NamedBytes[], options: DecodeOptions = {}): Promise<DataFile> {
  return naming(options.name, () => decodeMembers(files, options, new Budget(), 0));
}

/** As `decodeFile`, with the details of a table. */
export function decodeInDetail(input: Uint8Array | ArrayBuffer, options: DecodeOptions): Promise<Decoded> {
  const bytes = input instanceof ArrayBuffer ? new Uint8Array(input) : input;
  return naming(options.name, () => {
    if (!ArrayBuffer.isView(bytes))
      throw new MorError(
        'invalid-argument',
        'The contents of a file must be a Uint8Array or an ArrayBuffer.',
      );
    if (![undefined, '.', ','].includes(options.decimal))
      throw new MorError('invalid-argument', 'The option "decimal" must be "." or ",".');
    return decode(bytes, options, new Budget(), 0);
  });
}

/** `depth` counts the archives around the file; an archive can hold itself. */
async function decode(
  bytes: Uint8Array,
  options: DecodeOptions,
  budget: Budget,
  depth: number,
): Promise<Decoded> {
  requireWithin('fileBytes', bytes.length);
  requireWithin('nesting', depth);
  const name = variableName(options.name ?? '');
  const many = (format: ReadFormat, variables: Variables): DataFile => ({ format, variables, warnings: [] });
  const one = (format: ReadFormat, value: Value): DataFile => many(format, new Map([[name, value]]));
  if (isMat5(bytes)) return many('mat-5', decodeMat5(bytes, budget));
  if (isHdf5(bytes)) return many('hdf5', await decodeHdf5(bytes, budget));
  if (isNpy(bytes)) return one('npy', decodeNpy(bytes, budget));
  if (hasSignature(bytes, '\x1f\x8b')) return decode(inflateGzip(bytes, budget), options, budget, depth + 1);
  if (isZip(bytes)) {
    const files = unzip(bytes, budget);
    if (files.some((file) => ['[Content_Types].xml', 'mimetype'].includes(file.name)))
      throw foreignFormat(SPREADSHEET);
    if (files.every((file) => isNpy(file.bytes) && !file.name.includes('/')))
      return many('npz', decodeNpz(files, name, budget));
    return decodeMembers(files, options, budget, depth + 1);
  }
  if (isMat4(bytes)) return many('mat-4', decodeMat4(bytes, budget));
  refuseForeign(bytes);
  const text = decodeText(bytes);
  if (text === null) throw foreignFormat();
  if (isMatrixMarket(text)) return one('matrix-market', decodeMatrixMarket(text, budget));
  if (isOctaveText(text)) return many('octave-text', decodeOctaveText(text, budget));
  if (isJson(text)) return many('json', decodeJson(text, name, budget));
  const table = decodeTable(text, budget, options.decimal);
  return { ...one('table', table.value), warnings: table.warnings, table };
}

async function decodeMembers(
  all: readonly NamedBytes[],
  { decimal }: DecodeOptions,
  budget: Budget,
  depth: number,
): Promise<DataFile> {
  const files = all.filter(({ name }) => !/(^|\/)(\.[^/]*|__MACOSX\/.*)$|\/$/.test(name));
  requireWithin('files', files.length, 'The folder');
  const read = ({ name, bytes }: NamedBytes, mark = decimal): Promise<Decoded | MorError> =>
    decode(bytes, { name, decimal: mark }, budget, depth).catch((error: unknown) => {
      if (error instanceof MorError && error.code !== 'too-large') return error;
      throw error;
    });
  const results: (Decoded | MorError)[] = [];
  for (const file of files) results.push(await read(file));

  // One program wrote all the tables, so those that are clear settle the meaning of "1,5" in the others.
  const tables = results.map((result) => (result instanceof MorError ? undefined : result.table));
  const clear = tables.flatMap((table) => (table && !table.dialect.ambiguous ? [table.dialect] : []));
  const settled = clear.some(({ provesComma, delimiter }) => provesComma || delimiter === ';')
    ? ','
    : clear.some(({ delimiter }) => delimiter === ',')
      ? '.'
      : undefined;
  for (const [i, file] of files.entries()) {
    const doubtful = results[i] instanceof MorError || tables[i]?.dialect.ambiguous;
    if (doubtful && settled && !decimal) results[i] = await read(file, settled);
  }
  return {
    format: 'folder',
    variables: groupByName(results.map((result, i) => [files[i].name, memberValue(files[i].name, result)])),
    warnings: results.flatMap((result, i) =>
      result instanceof MorError ? [] : result.warnings.map((text) => `${files[i].name}: ${text}`),
    ),
  };
}

function memberValue(name: string, result: DataFile | MorError): Value {
  if (result instanceof MorError) return { type: 'unreadable', reason: `${name}: ${result.message}` };
  const [first] = result.variables.values();
  return result.variables.size === 1 ? first : structOf(result.variables);
}
