import { parseArgs } from 'node:util';
import { fixturePaths } from './case-file.js';
import { abbreviate } from './compare.js';
import { type CaseResult, reproduce } from './run.js';

const usage = `Usage: reproduce.js [--data DIR] [--only TEXT] [--json] [FILE.json...]

Runs case files, by default those of the repository, through the public API.
  --data DIR   where models/... is found (default: MOR_REFERENCE_DATA); without it, such cases are skipped
  --only TEXT  only the cases whose name or method contains TEXT
  --json       the results as JSON on standard output, the totals on standard error`;

const flags = {
  data: { type: 'string' },
  only: { type: 'string' },
  json: { type: 'boolean' },
  help: { type: 'boolean', short: 'h' },
} as const;

/** The command line. Returns the exit status: 0, 1 if a case failed, 2 for wrong usage. */
export async function main(args: string[]): Promise<number> {
  let parsed;
  try {
    parsed = parseArgs({ args, options: flags, allowPositionals: true });
  } catch (error) {
    console.error(`${(error as Error).message}\n\n${usage}`);
    return 2;
  }
  const { data = process.env.MOR_REFERENCE_DATA || undefined, only, json, help } = parsed.values;
  if (help) {
    console.log(usage);
    return 0;
  }

  const results: CaseResult[] = [];
  const paths = parsed.positionals.length > 0 ? parsed.positionals : fixturePaths();
  for await (const result of reproduce(paths, { data, only })) {
    if (!json) console.log(formatRow(result));
    results.push(result);
  }
  if (results.length === 0) {
    console.error(`No case matches "${only}".`);
    return 2;
  }

  const count = (status: CaseResult['status']): number => results.filter((r) => r.status === status).length;
  if (json) console.log(JSON.stringify(results));
  console[json ? 'error' : 'log'](
    `${count('passed')} passed, ${count('failed')} failed, ${count('skipped')} skipped`,
  );
  return count('failed') > 0 ? 1 : 0;
}

/** One line for a case. It shows the first item that fails, or else the first of all. */
function formatRow({ file, name, source, status, reason, checks }: CaseResult): string {
  const shown = checks.find((check) => check.mismatch ?? check.dispute) ?? checks.at(0);
  const more = checks.length > 1 ? ` (and ${checks.length - 1} more)` : '';
  const values =
    shown && `${shown.key}: expected ${abbreviate(shown.expected)}, got ${abbreviate(shown.got)}${more}`;
  const label = { passed: 'pass', failed: 'FAIL', skipped: 'skip' }[status];
  return [`${label} ${file.replace(/\.json$/, '')}: ${name}`, values, source, reason]
    .filter(Boolean)
    .join(' | ');
}
