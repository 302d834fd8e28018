import type { Context, Job, Measurement } from './job.js';

/** A requirement on a measured value. */
export interface Target {
  readonly text: string;
  readonly value: number;
  readonly met: boolean;
}

/** What a row shows. The keys of the cells are the headings of their columns. */
export interface Findings {
  readonly cells: Readonly<Record<string, string>>;
  readonly targets?: readonly Target[];
}

/** A line of a table, made from the measurements of some jobs. */
export interface Row<Role extends string = string> {
  readonly label: string;
  readonly jobs: Readonly<Record<Role, Job>>;
  report(measurements: Readonly<Record<Role, Measurement>>): Findings;
}

/** One table. */
export interface Suite {
  readonly title: string;
  readonly rows: readonly Row[];
}

export type RowResult = { readonly label: string } & (
  | ({ readonly status: 'measured'; readonly measurements: Record<string, Measurement> } & Findings)
  | { readonly status: 'skipped' | 'failed'; readonly reason: string }
);

/** A row whose report is typed by the roles of its jobs. */
export function row<Role extends string>(
  label: string,
  jobs: Row<Role>['jobs'],
  report: Row<Role>['report'],
): Row {
  return { label, jobs, report };
}

/** Met if the value is at most the limit, and so never by NaN. */
export function atMost(value: number, limit: number, text: string): Target {
  return { text, value, met: value <= limit };
}

export function atLeast(value: number, limit: number, text: string): Target {
  return { text, value, met: value >= limit };
}

/** Runs the jobs one at a time, each once however many rows use it. A failure costs only its rows. */
export async function runSuite(
  { rows }: Suite,
  context: Context,
  execute: (job: Job) => Promise<Measurement>,
): Promise<RowResult[]> {
  const started = new Map<string, Promise<Measurement>>();
  const results: RowResult[] = [];
  for (const { label, jobs, report } of rows) {
    const reason = Object.values(jobs)
      .map((job) => job.obstacle?.(context))
      .find(Boolean);
    if (reason) {
      results.push({ label, status: 'skipped', reason });
      continue;
    }
    try {
      const measurements: Record<string, Measurement> = {};
      for (const [role, job] of Object.entries(jobs)) {
        const measuring = started.get(job.name) ?? execute(job);
        started.set(job.name, measuring);
        measurements[role] = await measuring;
      }
      results.push({ label, status: 'measured', measurements, ...report(measurements) });
    } catch (error) {
      results.push({ label, status: 'failed', reason: (error as Error).message });
    }
  }
  return results;
}
