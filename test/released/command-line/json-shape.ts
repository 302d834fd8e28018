/** The types found at each path of a JSON value, such as `{ '.candidates[].error': 'null|object' }`. */
export type Shape = Record<string, string>;

/** The shape of a value. The items of a list share one path. */
export function shapeOf(json: unknown): Shape {
  const types = new Map<string, Set<string>>();
  function visit(value: unknown, path: string): void {
    const type = value === null ? 'null' : Array.isArray(value) ? 'array' : typeof value;
    types.set(path, (types.get(path) ?? new Set<string>()).add(type));
    if (type !== 'array' && type !== 'object') return;
    for (const [key, item] of Object.entries(value as object))
      visit(item, type === 'array' ? `${path}[]` : `${path}.${key}`);
  }
  visit(json, '');
  return Object.fromEntries([...types].map(([path, found]) => [path, [...found].sort().join('|')]));
}

/** What a program that reads the released shape would trip over. A `null` may give way to a value. */
export function shapeBreaks(released: Shape, today: Shape): string[] {
  return Object.entries(released).flatMap(([path, before]) => {
    // A warning may come and go, but its list stays.
    if (!(path in today)) return path === '.warnings[]' ? [] : [`${path} is gone`];
    const known = today[path].split('|').every((type) => before.split('|').includes(type));
    return known || before === 'null' ? [] : [`${path} was ${before}, but is ${today[path]}`];
  });
}
