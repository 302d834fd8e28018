import type { Reply, Request } from './harness/isolate.js';
import { suites } from './suites/index.js';

async function serve({ suite, job: name, context }: Request): Promise<Reply> {
  try {
    const { rows } = (await suites[suite]()).suite;
    const job = rows.flatMap(({ jobs }) => Object.values(jobs)).find((each) => each.name === name);
    return job ? { measurement: await job.measure(context) } : { failure: 'no such job' };
  } catch (error) {
    return { failure: (error as Error).message };
  }
}

process.send?.(await serve(JSON.parse(process.argv[2]) as Request), () => process.exit());
