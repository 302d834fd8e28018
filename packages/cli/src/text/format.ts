/** A number to four digits. */
export function figure(value: number): string {
  if (!Number.isFinite(value)) return Number.isNaN(value) ? 'undefined' : `${value < 0 ? '-' : ''}infinite`;
  const size = Math.abs(value);
  if (size === 0 || (size >= 1e-2 && size < 1e6))
    return String(size < 1e4 ? Number(value.toPrecision(4)) : Math.round(value));
  return value.toExponential(3).replace(/\.?0+e/, 'e');
}

/** A count with its noun, as in `1 input`. */
export function counted(count: number | readonly number[], noun: string): string {
  return `${[count].flat().join(' + ')} ${noun}${count === 1 ? '' : 's'}`;
}

/** The first names of a list that may be long. */
export function listed(names: readonly string[]): string {
  const most = 20;
  return names.slice(0, most).join(', ') + (names.length > most ? ` and ${names.length - most} more` : '');
}

/** `yes` or `no`. */
export function yesOrNo(verdict: boolean): string {
  return verdict ? 'yes' : 'no';
}

/** Rows with their columns aligned. A row that is `false` or `undefined` is left out. */
export function table(given: readonly (readonly string[] | false | undefined)[]): string {
  const rows = given.filter((row) => !!row);
  const widths: number[] = [];
  for (const row of rows) row.forEach((cell, k) => (widths[k] = Math.max(widths[k] ?? 0, cell.length)));
  const line = (row: readonly string[]): string => row.map((cell, k) => cell.padEnd(widths[k])).join('  ');
  return rows.map((row) => line(row).trimEnd()).join('\n');
}

/** JSON in which typed arrays are lists, and numbers that are not finite are `null`. */
export function toJson(data: unknown): string {
  return JSON.stringify(
    data,
    (_key, value) => (value instanceof Float64Array ? Array.from(value) : value),
    2,
  );
}

/** The text with its control characters spelt out: names from a file must not steer the terminal. */
export function printable(text: string): string {
  return text.replace(/[^\P{Cc}\n\t]/gu, (sign) => `\\u${sign.charCodeAt(0).toString(16).padStart(4, '0')}`);
}

/** The command as it would be typed into a POSIX shell. */
export function commandLine(args: readonly string[]): string {
  const quoted = (arg: string): string =>
    /^[\w%+,./:=@-]+$/.test(arg) ? arg : `'${arg.replaceAll("'", `'\\''`)}'`;
  return ['mor', ...args.map(quoted)].join(' ');
}
