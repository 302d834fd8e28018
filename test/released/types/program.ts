import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import ts from 'typescript';
import { type EntryPoint, packagesFolder } from '../entry-points.js';

const options: ts.CompilerOptions = {
  strict: true,
  module: ts.ModuleKind.Preserve,
  target: ts.ScriptTarget.ES2023,
  lib: ['lib.es2023.d.ts', 'lib.dom.d.ts'],
  types: [],
};

/** The name under which a program holds the released declarations. */
export const releasedFile = '/released.d.ts';

/** Today's declarations of the entry points, and the released ones if their text is given. */
export function programOf(entries: readonly EntryPoint[], released?: string): ts.Program {
  const host = ts.createCompilerHost(options, true);
  const { readFile } = host;
  host.jsDocParsingMode = ts.JSDocParsingMode.ParseNone;
  host.readFile = (file) => (file === releasedFile ? released : readFile(file));
  host.resolveModuleNameLiterals = (literals, importer) =>
    literals.map(({ text }) => ({ resolvedModule: resolve(text, importer, entries) }));
  const files = entries.map(({ types }) => types);
  return ts.createProgram(released === undefined ? files : [...files, releasedFile], options, host);
}

/** The released declarations belong to no package, so they find a dependency wherever a package has it. */
function resolve(name: string, importer: string, entries: readonly EntryPoint[]) {
  const entry = entries.find((known) => known.name === name);
  if (entry) return { resolvedFileName: entry.types, extension: ts.Extension.Dts };
  const places =
    importer === releasedFile
      ? readdirSync(packagesFolder).map((folder) => join(packagesFolder, folder, 'package.json'))
      : [importer];
  return places
    .map((place) => ts.resolveModuleName(name, place, options, ts.sys).resolvedModule)
    .find(Boolean);
}

/** Whether the file is ours, and neither the compiler's nor a dependency's. */
export function isOurs({ fileName }: ts.SourceFile): boolean {
  return !fileName.includes('/node_modules/');
}

/** What a module exports, by name, with each alias followed to its declaration. */
export function exportsOf(checker: ts.TypeChecker, module: ts.Symbol): Map<string, ts.Symbol> {
  const followed = (symbol: ts.Symbol) =>
    symbol.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol;
  return new Map(checker.getExportsOfModule(module).map((symbol) => [symbol.name, followed(symbol)]));
}

/** What an entry point exports today. */
export function exportsOfEntry(program: ts.Program, { types }: EntryPoint): Map<string, ts.Symbol> {
  const checker = program.getTypeChecker();
  const file = program.getSourceFile(types);
  const module = file && checker.getSymbolAtLocation(file);
  if (!module) throw new Error(`${types} declares no module. Build the packages.`);
  return exportsOf(checker, module);
}
