// Assignability alone lets through changes that break a program: an optional field or a last parameter that is gone,
// and a method whose parameter is narrower. So two types are walked side by side, and the compiler is asked at each
// step, in the direction in which values pass there.
import ts from 'typescript';
import { isOurs } from './program.js';

/** Whether a program hands values of a type to the library, or gets them from it. */
export type Flow = 'given' | 'received';

/** A path from the compared type and what is wrong at its end, such as `(options).order is gone`. */
export type Fault = string | undefined;

interface Place {
  readonly flow: Flow;
  /** The types may mention type parameters. Each copy has its own, so the compiler judges only the whole signature. */
  readonly generic?: boolean;
}

/** Compares released types with today's, in a program that holds both. */
export class Comparison {
  private readonly known = new Map<ts.Type, Map<ts.Type, Record<string, Fault>>>();

  constructor(private readonly checker: ts.TypeChecker) {}

  /** The first reason why today's type cannot stand for the released one. */
  fault(released: ts.Type, today: ts.Type, { flow, generic }: Place): Fault {
    if (released === today) return undefined;
    const place = { flow, generic: !!generic && !isClosed(released) };
    const verdicts = this.verdictsOn(released, today);
    const key = `${flow} ${place.generic}`;
    if (!(key in verdicts)) {
      // A type that contains itself is taken as sound there.
      verdicts[key] = undefined;
      verdicts[key] = this.faultWithin(released, today, place) ?? this.mismatch(released, today, place);
    }
    return verdicts[key];
  }

  private verdictsOn(released: ts.Type, today: ts.Type): Record<string, Fault> {
    const partners = this.known.get(released) ?? new Map<ts.Type, Record<string, Fault>>();
    const verdicts = partners.get(today) ?? {};
    this.known.set(released, partners.set(today, verdicts));
    return verdicts;
  }

  private mismatch(released: ts.Type, today: ts.Type, { flow, generic }: Place): Fault {
    const [source, target] = flow === 'given' ? [released, today] : [today, released];
    if (generic || this.checker.isTypeAssignableTo(source, target)) return undefined;
    const [before, now] = [released, today].map((type) =>
      this.checker.typeToString(type, undefined, ts.TypeFormatFlags.InTypeAlias),
    );
    return flow === 'given' ? ` took ${before}, but takes ${now}` : ` was ${before}, but is ${now}`;
  }

  private faultWithin(released: ts.Type, today: ts.Type, place: Place): Fault {
    if (released.isUnion() || today.isUnion()) return this.unionFault(released, today, place);
    if (!hasMembers(released) || !hasMembers(today)) return undefined;
    if (isForeign(released)) {
      const [before, now] = [released, today].map((type) => this.typeArguments(type));
      if (before.length !== now.length) return undefined;
      return first(before, (type, k) => under('[]', this.fault(type, now[k], place)));
    }
    return (
      this.propertyFault(released, today, place) ??
      first(this.checker.getIndexInfosOfType(released), ({ keyType, type }) => {
        const index = this.checker.getIndexInfosOfType(today).find((info) => info.keyType === keyType);
        return under('[key]', index ? this.fault(type, index.type, place) : ' is gone');
      }) ??
      this.overloadFault(released.getCallSignatures(), today.getCallSignatures(), place) ??
      this.overloadFault(released.getConstructSignatures(), today.getConstructSignatures(), place)
    );
  }

  /** Each alternative that can pass must have a sound counterpart among those of the other side. */
  private unionFault(released: ts.Type, today: ts.Type, place: Place): Fault {
    const [before, now] = [released, today].map((type) =>
      (type.isUnion() ? type.types : [type]).filter(hasMembers),
    );
    const given = place.flow === 'given';
    return first(given ? before : now, (type) => {
      const others = given ? now : before;
      const faults = others.map((other) =>
        given ? this.fault(type, other, place) : this.fault(other, type, place),
      );
      const namesake = others.findIndex(({ symbol }) => symbol?.name === type.symbol?.name);
      return faults.includes(undefined) ? undefined : faults[Math.max(0, namesake)];
    });
  }

  private propertyFault(released: ts.Type, today: ts.Type, place: Place): Fault {
    const [before, now] = [released, today].map(
      (type) => new Map(this.checker.getPropertiesOfType(type).map((property) => [property.name, property])),
    );
    const demanded = [...now.values()].find(
      (property) => !isOptional(property) && !before.has(property.name),
    );
    if (place.flow === 'given' && demanded) return `.${demanded.name} is new and required`;
    return first([...before.values()], (property) => {
      const successor = now.get(property.name);
      if (!successor) return `.${property.name} is gone`;
      // What both inherit from a dependency.
      if (property.valueDeclaration && property.valueDeclaration === successor.valueDeclaration)
        return undefined;
      if (isReadonly(successor) && !isReadonly(property)) return `.${property.name} is now read-only`;
      return under(`.${property.name}`, this.fault(this.typeOf(property), this.typeOf(successor), place));
    });
  }

  private overloadFault(
    released: readonly ts.Signature[],
    today: readonly ts.Signature[],
    place: Place,
  ): Fault {
    return first(released, (signature) => {
      if (today.length === 0) return ' cannot be called';
      const inner = { ...place, generic: place.generic || signature.typeParameters !== undefined };
      const faults = today.map((overload) => this.parameterFault(signature, overload, inner));
      // A call resolves to the first overload that takes its arguments.
      const chosen = today[faults.indexOf(undefined)];
      return chosen
        ? under('()', this.fault(signature.getReturnType(), chosen.getReturnType(), inner))
        : faults[0];
    });
  }

  private parameterFault(released: ts.Signature, today: ts.Signature, place: Place): Fault {
    const flow = place.flow === 'given' ? 'received' : 'given';
    const demanded = today.parameters.find(
      (parameter, k) => this.isRequired(parameter) && !this.isRequired(released.parameters.at(k)),
    );
    if (flow === 'given' && demanded) return `(${demanded.name}) is now required`;
    const constraintFault = first(released.typeParameters ?? [], (parameter, k) => {
      const [before, now] = [parameter, today.typeParameters?.[k]].map((type) => type?.getConstraint());
      return under(
        `<${parameter.symbol.name}>`,
        before && now && this.fault(before, now, { flow, generic: true }),
      );
    });
    return (
      constraintFault ??
      first(released.parameters, (parameter, k) => {
        const successor = today.parameters.at(k);
        const fault = successor
          ? this.fault(this.typeOf(parameter), this.typeOf(successor), { ...place, flow })
          : ' is gone';
        return under(`(${parameter.name})`, fault);
      })
    );
  }

  private isRequired(parameter: ts.Symbol | undefined): boolean {
    const node = parameter?.valueDeclaration;
    return !!node && ts.isParameter(node) && !node.dotDotDotToken && !this.checker.isOptionalParameter(node);
  }

  private typeOf(symbol: ts.Symbol): ts.Type {
    return this.checker.getTypeOfSymbol(symbol);
  }

  private typeArguments(type: ts.Type): readonly ts.Type[] {
    return objectFlags(type) & ts.ObjectFlags.Reference
      ? this.checker.getTypeArguments(type as ts.TypeReference)
      : [];
  }
}

function first<Item>(items: readonly Item[], faultOf: (item: Item, index: number) => Fault): Fault {
  return items.map(faultOf).find(Boolean);
}

function under(step: string, fault: Fault): Fault {
  return fault && step + fault;
}

function objectFlags(type: ts.Type): ts.ObjectFlags {
  return type.flags & ts.TypeFlags.Object ? (type as ts.ObjectType).objectFlags : 0;
}

function hasMembers(type: ts.Type): boolean {
  return !!(type.flags & (ts.TypeFlags.Object | ts.TypeFlags.Intersection));
}

/** Whether the type is sure to mention no type parameter. */
function isClosed(type: ts.Type): boolean {
  if (type.aliasSymbol) return !type.aliasTypeArguments;
  if (type.isUnionOrIntersection()) return type.types.every(isClosed);
  if (type.isClassOrInterface()) return !type.typeParameters;
  return !(type.flags & (ts.TypeFlags.Object | ts.TypeFlags.Instantiable));
}

/** A tuple, or an interface or class that is not ours, such as `Array`: only its type arguments can have changed. */
function isForeign(type: ts.Type): boolean {
  if (!(objectFlags(type) & (ts.ObjectFlags.Reference | ts.ObjectFlags.ClassOrInterface))) return false;
  return !type.symbol?.declarations?.some((declaration) => isOurs(declaration.getSourceFile()));
}

function isOptional({ flags }: ts.Symbol): boolean {
  return !!(flags & ts.SymbolFlags.Optional);
}

function isReadonly({ declarations = [], flags }: ts.Symbol): boolean {
  if (flags & ts.SymbolFlags.Accessor) return !(flags & ts.SymbolFlags.SetAccessor);
  // A method counts as read-only, so that it may become a field that holds a function.
  if (flags & ts.SymbolFlags.Method) return true;
  return declarations.some(
    (declaration) => ts.getCombinedModifierFlags(declaration) & ts.ModifierFlags.Readonly,
  );
}
