import ts from 'typescript';
import type { EntryPoint } from '../entry-points.js';
import { Comparison, type Fault } from './comparison.js';
import { exportsOf, exportsOfEntry, isOurs, programOf } from './program.js';
import { ENTRY, SUCCESSOR, TWIN } from './snapshot.js';

/** The verdict on today's declarations. */
export interface TypeBreaks {
  /** Errors in either set of declarations. They would turn types into `any`, which passes every comparison. */
  readonly errors: string[];
  /** For each released entry point, why a program that was written against it may no longer compile. */
  readonly byEntry: Record<string, string[]>;
}

/** Compares today's declarations with a snapshot. */
export function typeBreaks(snapshot: string, entries: readonly EntryPoint[]): TypeBreaks {
  const program = programOf(entries, snapshot);
  const checker = program.getTypeChecker();
  const comparison = new Comparison(checker);
  const modules = checker
    .getAmbientModules()
    .map((module) => ({ name: module.name.slice(1, -1), exports: exportsOf(checker, module) }));

  // In the snapshot the name of a class leads to today's class. The module that declared it has its twin.
  const twins = new Map(
    modules.flatMap(({ exports }) =>
      [...exports].flatMap(([name, twin]) => {
        const today = name.startsWith(TWIN) && exports.get(SUCCESSOR + name.slice(TWIN.length));
        return today ? [[today, twin] as const] : [];
      }),
    ),
  );

  function valueFault(released: ts.Symbol, today: ts.Symbol): Fault {
    if (!(released.flags & ts.SymbolFlags.Value)) return undefined;
    if (!(today.flags & ts.SymbolFlags.Value)) return ' is no longer a value';
    return comparison.fault(checker.getTypeOfSymbol(released), checker.getTypeOfSymbol(today), {
      flow: 'received',
    });
  }

  /** A name alone does not tell which way its values pass. The functions that mention it are held to that. */
  function typeFault(released: ts.Symbol, today: ts.Symbol): Fault {
    if (!(released.flags & ts.SymbolFlags.Type)) return undefined;
    if (!(today.flags & ts.SymbolFlags.Type)) return ' is no longer a type';
    const [before, now] = [released, today].map(typeParameters);
    if (now.length < before.length || required(now) > required(before)) return ' takes other type arguments';
    const [given, received] = (['given', 'received'] as const).map((flow) =>
      comparison.fault(checker.getDeclaredTypeOfSymbol(released), checker.getDeclaredTypeOfSymbol(today), {
        flow,
        generic: now.length > 0,
      }),
    );
    return given && received;
  }

  function breaksOf(entryName: string, released: Map<string, ts.Symbol>): string[] {
    const entry = entries.find(({ name }) => name === entryName);
    if (!entry) return ['The entry point is gone'];
    const exported = exportsOfEntry(program, entry);
    return [...released].flatMap(([name, symbol]) => {
      if (name.startsWith(TWIN) || name.startsWith(SUCCESSOR)) return [];
      const [before, now] = [twins.get(symbol) ?? symbol, exported.get(name)];
      const fault = now ? (valueFault(before, now) ?? typeFault(before, now)) : ' is gone';
      return fault ? [name + fault] : [];
    });
  }

  return {
    errors: program
      .getSourceFiles()
      .filter(isOurs)
      .flatMap((file) => [...program.getSyntacticDiagnostics(file), ...program.getSemanticDiagnostics(file)])
      .map(
        ({ file, messageText }) => `${file?.fileName}: ${ts.flattenDiagnosticMessageText(messageText, ' ')}`,
      ),
    byEntry: Object.fromEntries(
      modules
        .filter(({ name }) => name.startsWith(ENTRY))
        .map(({ name, exports }) => [name.slice(ENTRY.length), breaksOf(name.slice(ENTRY.length), exports)]),
    ),
  };
}

function typeParameters({ declarations = [] }: ts.Symbol): readonly ts.TypeParameterDeclaration[] {
  const declaration = declarations.find(
    (node) =>
      ts.isInterfaceDeclaration(node) || ts.isTypeAliasDeclaration(node) || ts.isClassDeclaration(node),
  );
  return declaration?.typeParameters ?? [];
}

function required(parameters: readonly ts.TypeParameterDeclaration[]): number {
  return parameters.filter((parameter) => !parameter.default).length;
}
