// Turns the built declarations into one file of ambient modules, which can be compiled beside later ones.
//
// Two copies of a class with private members never match, and a copy would lack the methods that the class gains.
// But a program only ever holds instances of the class that it runs with. So wherever the snapshot mentions a class
// it means that of the day, and the released members stand in a twin, which that class must live up to.
import { relative, sep } from 'node:path';
import ts from 'typescript';
import { type EntryPoint, packagesFolder } from '../entry-points.js';
import { exportsOfEntry, isOurs, programOf } from './program.js';

/** Starts the name of the module that holds a released entry point. */
export const ENTRY = 'released:';
/** Starts the name of a module that only other modules import. */
const CHUNK = 'chunk:';
/** Starts the name under which a module exports the twin of a class. */
export const TWIN = 'Released$';
/** Starts the name under which it exports the class of the day. */
export const SUCCESSOR = 'Today$';

const printer = ts.createPrinter({ removeComments: true });

/** The declarations of the entry points and of all that they import from us, a statement on each line. */
export function snapshotOf(entries: readonly EntryPoint[]): string {
  const program = programOf(entries);
  const checker = program.getTypeChecker();

  const classImports = new Map<ts.Node | undefined, string>();
  for (const entry of entries) {
    for (const [name, { flags, valueDeclaration, name: local }] of exportsOfEntry(program, entry)) {
      if (!(flags & ts.SymbolFlags.Class) || classImports.has(valueDeclaration)) continue;
      const line = `import { ${name} as ${local} } from "${entry.name}"; export { ${local} as ${SUCCESSOR}${local} };`;
      classImports.set(valueDeclaration, line);
    }
  }

  function moduleName({ fileName }: ts.SourceFile): string {
    const entry = entries.find(({ types }) => types.replaceAll(sep, '/') === fileName);
    return entry ? ENTRY + entry.name : CHUNK + relative(packagesFolder, fileName).replaceAll(sep, '/');
  }

  function linesOf(statement: ts.Statement): string[] {
    const classImport = classImports.get(statement);
    if (classImport && ts.isClassDeclaration(statement))
      return [classImport, print(twinOf(statement), statement.getSourceFile())];
    const text = print(statement, statement.getSourceFile()).replace(/^(export )?declare /, '$1');
    const { moduleSpecifier } = statement as Partial<ts.ImportDeclaration>;
    const target = moduleSpecifier && checker.getSymbolAtLocation(moduleSpecifier)?.valueDeclaration;
    if (!target || !ts.isSourceFile(target) || !isOurs(target)) return [text];
    return [text.replace(moduleSpecifier.getText(), `"${moduleName(target)}"`)];
  }

  return program
    .getSourceFiles()
    .filter(isOurs)
    .map(
      (file) => `declare module "${moduleName(file)}" {\n${file.statements.flatMap(linesOf).join('\n')}\n}\n`,
    )
    .sort()
    .join('');
}

function twinOf({
  name,
  typeParameters,
  heritageClauses,
  members,
}: ts.ClassDeclaration): ts.ClassDeclaration {
  return ts.factory.createClassDeclaration(
    [ts.factory.createModifier(ts.SyntaxKind.ExportKeyword)],
    `${TWIN}${name?.text}`,
    typeParameters,
    heritageClauses,
    members.filter((member) => !isPrivate(member)),
  );
}

function isPrivate(member: ts.ClassElement): boolean {
  if (member.name && ts.isPrivateIdentifier(member.name)) return true;
  return (
    !ts.isConstructorDeclaration(member) && !!(ts.getCombinedModifierFlags(member) & ts.ModifierFlags.Private)
  );
}

function print(node: ts.Node, file: ts.SourceFile): string {
  return printer.printNode(ts.EmitHint.Unspecified, node, file).replace(/\s*\n\s*/g, ' ');
}
