import { readFileSync, writeFileSync } from 'node:fs';
import { loadavg } from 'node:os';
import { parseArgs } from 'node:util';
import { measureApart } from './harness/isolate.js';
import { describeMachine, formatRows, replaceBlock } from './harness/report.js';
import { type RowResult, runSuite } from './harness/suite.js';
import { suites } from './suites/index.js';

const page = new URL('../../../../docs/benchmarks.md', import.meta.url);

const usage = `Usage: benchmark.js [--data DIR] [--only SUITE,...] [--match TEXT] [--json] [--write]

Times mor beside its peers, and gives the error that each reaches.
  --data DIR        where models/... is found (default: MOR_REFERENCE_DATA); without it, such rows are skipped
  --only SUITE,...  of ${Object.keys(suites).join(', ')}
  --match TEXT      only the rows whose label contains TEXT
  --json            every measurement as JSON on standard output
  --write           rewrites the tables of docs/benchmarks.md, for the suites that ran in full`;

const flags = {
  data: { type: 'string' },
  only: { type: 'string' },
  match: { type: 'string' },
  json: { type: 'boolean' },
  write: { type: 'boolean' },
  help: { type: 'boolean', short: 'h' },
} as const;

/** The command line. Returns the exit status: 0, 1 if a job failed or a table was not written, 2 for wrong usage. */
export async function main(args: string[]): Promise<number> {
  let options;
  try {
    options = parseOptions(args);
  } catch (error) {
    console.error(`${(error as Error).message}\n\n${usage}`);
    return 2;
  }
  const { names, data = process.env.MOR_REFERENCE_DATA || undefined, match = '', json, write } = options;
  if (options.help) {
    console.log(usage);
    return 0;
  }
  const [load] = loadavg();
  if (load > 1) console.error(`The machine is busy (load ${load.toFixed(1)}): the times will be too long.`);

  const machine = describeMachine();
  if (!json) console.log(`${machine}\n`);
  const results: Record<string, RowResult[]> = {};
  let unwritten = false;
  for (const name of names) {
    const { title, rows } = (await suites[name]()).suite;
    const chosen = rows.filter(({ label }) => label.includes(match));
    if (chosen.length === 0) continue;
    results[name] = await runSuite({ title, rows: chosen }, { data }, (job) => {
      showProgress(`${name}: ${job.name}`);
      return measureApart({ suite: name, job: job.name, context: { data } });
    });
    showProgress('');
    if (!json) console.log(`## ${title}\n\n${formatRows(results[name])}\n`);
    if (write && !writeTable(name, results[name], machine)) unwritten = true;
  }

  const rows = Object.values(results).flat();
  if (rows.length === 0) {
    console.error(`No row matches "${match}".`);
    return 2;
  }
  if (json) console.log(JSON.stringify({ machine, suites: results }));
  console[json ? 'error' : 'log'](summarize(rows));
  return unwritten || rows.some(({ status }) => status === 'failed') ? 1 : 0;
}

function parseOptions(args: string[]) {
  const { values } = parseArgs({ args, options: flags });
  const names = values.only?.split(',') ?? Object.keys(suites);
  const unknown = names.find((name) => !Object.hasOwn(suites, name));
  if (unknown !== undefined) throw new Error(`There is no suite "${unknown}".`);
  if (values.write && values.match) throw new Error('--write takes whole suites: drop --match.');
  return { ...values, names };
}

function writeTable(name: string, rows: readonly RowResult[], machine: string): boolean {
  if (rows.some(({ status }) => status !== 'measured')) {
    console.error(`The table of ${name} was not written, because some of its rows are missing.`);
    return false;
  }
  const text = replaceBlock(readFileSync(page, 'utf8'), name, formatRows(rows));
  writeFileSync(page, replaceBlock(text, 'machine', machine));
  return true;
}

function summarize(rows: readonly RowResult[]): string {
  const targets = rows.flatMap((row) => (row.status === 'measured' ? (row.targets ?? []) : []));
  const met = targets.filter((target) => target.met).length;
  const count = (status: RowResult['status']): number => rows.filter((row) => row.status === status).length;
  return `${met} targets met, ${targets.length - met} missed; ${count('skipped')} rows skipped, ${count('failed')} failed`;
}

function showProgress(text: string): void {
  if (process.stderr.isTTY) process.stderr.write(`\r\x1b[K${text}`);
}
