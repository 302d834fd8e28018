import { structOf, type Value, type Variables } from '../values.js';

const EXTENSIONS = /(\.(mat|mtx|mm|csv|tsv|txt|dat|asc|npy|npz|json|h5|hdf5|zip))?(\.gz)?$/i;
const ROLE = /^(?:[ABCDEKM]|[NM]\d*|[ABC]\d|C[pv]|F|Ts|dt|num|den|alpha|kernel)$/i;

/** The name that a file gives its matrix: `data/plant.A.mtx` gives `plant_A`. */
export function variableName(path: string): string {
  const stem = (path.split(/[\\/]/).at(-1) ?? '').replace(EXTENSIONS, '');
  return stem.replace(/[^\p{L}\p{N}_]+/gu, '_') || 'data';
}

/**
 * The variables of a folder, from the value of each file. Files that differ only in a model's letter, such as
 * `plant_A` and `plant_B`, are called by that letter; each of several such sets becomes a struct.
 */
export function groupByName(files: readonly (readonly [path: string, value: Value])[]): Variables {
  const entries = files.map(([path, value]) => ({
    path,
    value,
    name: variableName(path),
    ...splitRole(variableName(path)),
  }));
  const isSet = (set: string): boolean =>
    set !== '' && entries.filter((entry) => entry.set === set).length > 1;
  const sets = new Set(entries.map((entry) => entry.set).filter(isSet));
  const loose = entries.filter((entry) => !sets.has(entry.set));
  const members = (set: string): Entry[] =>
    entries.filter((entry) => entry.set === set).map((entry) => ({ ...entry, name: entry.role }));
  const [only] = sets;
  if (sets.size === 1 && !members(only).some(({ name }) => loose.some((entry) => entry.name === name))) {
    return byName([...members(only), ...loose]);
  }
  return new Map([
    ...byName(loose),
    ...[...sets].map((set) => [set, structOf(byName(members(set)))] as const),
  ]);
}

interface Entry {
  readonly path: string;
  readonly name: string;
  readonly value: Value;
}

/** The model's letter in a name, and what is left. The last word is tried first, then the first, then the others. */
function splitRole(name: string): { role: string; set: string } {
  const words = name.split('_');
  const index = [words.length - 1, ...words.keys()].find((i) => ROLE.test(words[i]));
  if (index !== undefined) return { role: words[index], set: words.toSpliced(index, 1).join('_') };
  const [, before, last, first, after] = /^(.*[a-z\d])([A-E])$|^([A-E])([a-z].*)$/.exec(name) ?? [];
  return { role: last ?? first ?? name, set: before ?? (/^(r|d|red|mat|matrix)$/.test(after) ? after : '') };
}

function byName(entries: readonly Entry[]): Variables {
  return new Map(
    entries.map(({ name, value }): [string, Value] => {
      const paths = entries.filter((other) => other.name === name).map((other) => other.path);
      return [
        name,
        paths.length > 1
          ? { type: 'unreadable', reason: `It could be ${paths.join(' or ')}. Keep one.` }
          : value,
      ];
    }),
  );
}
