import { availableParallelism, cpus, totalmem, type } from 'node:os';
import { findPeer } from './peers.js';
import type { RowResult } from './suite.js';

/** A Markdown table of the measured rows, and a line for each reason why others are missing. */
export function formatRows(results: readonly RowResult[]): string {
  const records = results.flatMap((result): Record<string, string>[] => {
    if (result.status !== 'measured') return [];
    const verdicts = result.targets?.map(({ text, met }) => `${text}: ${met ? 'met' : '**missed**'}`);
    return [{ Job: result.label, ...result.cells, Target: verdicts?.join('; ') ?? '' }];
  });
  const missing = new Map<string, string[]>();
  for (const result of results) {
    if (result.status === 'measured') continue;
    const why = `${result.status === 'failed' ? 'FAILED' : 'Skipped'} (${result.reason})`;
    missing.set(why, [...(missing.get(why) ?? []), result.label]);
  }
  const notes = [...missing].map(([why, labels]) => `${why}: ${labels.filter(Boolean).join('; ')}.`);
  return [...(records.length > 0 ? [table(records)] : []), ...notes].join('\n\n');
}

/** Padded as the formatter pads it. Columns with nothing in them are left out. */
function table(records: readonly Record<string, string>[]): string {
  const headings = [...new Set(records.flatMap(Object.keys))]
    .filter((heading) => records.some((record) => record[heading]))
    .sort((a, b) => Number(a === 'Target') - Number(b === 'Target'));
  const body = records.map((record) => headings.map((heading) => record[heading] ?? ''));
  const widths = headings.map((_, j) => Math.max(3, ...[headings, ...body].map((cells) => cells[j].length)));
  return [headings, widths.map((width) => '-'.repeat(width)), ...body]
    .map((cells) => `| ${cells.map((cell, j) => cell.padEnd(widths[j])).join(' | ')} |`)
    .join('\n');
}

/** The hardware, and the versions of Node and of the peers that are installed. */
export function describeMachine(): string {
  const hardware = `${cpus()[0]?.model.trim()}, ${availableParallelism()} cores, ${(totalmem() / 2 ** 30).toFixed(0)} GiB, ${type()} ${process.arch}`;
  const software = [`Node ${process.versions.node}`, findPeer('octave')?.version, findPeer('scipy')?.version];
  return `${[hardware, ...software.filter(Boolean)].join('; ')}.`;
}

/**
 * Replaces what stands between two markers of a page. They are link definitions, `[begin NAME]: #` and
 * `[end NAME]: #`, which no Markdown renderer shows.
 */
export function replaceBlock(page: string, name: string, content: string): string {
  const [begin, end] = [`[begin ${name}]: #`, `[end ${name}]: #`];
  const [from, to] = [page.indexOf(begin), page.indexOf(end)];
  if (from < 0 || to < from) throw new Error(`The page needs the line "${begin}" and, below it, "${end}".`);
  return `${page.slice(0, from)}${begin}\n\n${content}\n\n${page.slice(to)}`;
}
