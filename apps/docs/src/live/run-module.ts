import { init, parse } from 'es-module-lexer';
import { packages } from './packages';

/** The packages that are loaded, where the modules made below can reach them. */
const loaded: Record<string, object> = {};
Object.assign(globalThis, { loadedPackages: loaded });

/**
 * Runs source text as an ES module. Workers have no import maps, so each package name is replaced by the address
 * of a small module that hands on the bundled package. Nothing else in the text changes.
 */
export async function runModule(source: string): Promise<void> {
  const names = new Map<string, string>();
  let linked = source;
  for (const { n: name, s: start, e: end, d: dynamic } of (await importsOf(source)).toReversed()) {
    if (name === undefined) continue;
    const address = await addressOf(name);
    names.set(address, name);
    // The span of a dynamic import includes its quotes.
    linked = linked.slice(0, start) + (dynamic < 0 ? address : `'${address}'`) + linked.slice(end);
  }
  try {
    await import(/* webpackIgnore: true */ moduleAddress(linked));
  } catch (error) {
    if (error instanceof SyntaxError)
      for (const [address, name] of names) error.message = error.message.replaceAll(address, name);
    throw error;
  }
}

async function importsOf(source: string): Promise<ReturnType<typeof parse>[0]> {
  await init;
  try {
    return parse(source)[0];
  } catch {
    // The browser explains a syntax error better than the lexer does.
    return [];
  }
}

async function addressOf(name: string): Promise<string> {
  if (!Object.hasOwn(packages, name))
    throw new Error(`An example cannot import "${name}". It can import ${Object.keys(packages).join(', ')}.`);
  loaded[name] = await packages[name]();
  return moduleAddress(`export const { ${Object.keys(loaded[name])} } = loadedPackages['${name}'];`);
}

function moduleAddress(source: string): string {
  return URL.createObjectURL(new Blob([source], { type: 'text/javascript' }));
}
