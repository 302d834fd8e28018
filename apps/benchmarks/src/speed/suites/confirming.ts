import { reduce } from '@mor/reduce';
import * as format from '../harness/format.js';
import { best, type Job, timeCalls } from '../harness/job.js';
import { row, type Row, type Suite } from '../harness/suite.js';
import { reference } from '../models.js';

function confirmingRow(name: string, order: number): Row {
  const subject = reference(name);
  const label = `${subject.name}, order ${order}`;
  const job: Job = {
    name: label,
    obstacle: subject.obstacle,
    async measure(context) {
      const system = await subject.load(context);
      const ends: number[] = [];
      const confirming: number[] = [];
      const call = (): number => {
        let start = NaN;
        const onProgress = ({ stage }: { stage: string }): void => {
          if (stage === 'confirming the error') start = performance.now() / 1e3;
        };
        const { error } = reduce(system, { method: 'bt', order, onProgress });
        // Confirming is the last stage, and the clock counts from the start of the process.
        const end = performance.now() / 1e3;
        ends.push(end);
        confirming.push(end - start);
        return error.relative;
      };
      return timeCalls(call, (error) => ({ error, samples: [ends[0], ...confirming] }));
    },
  };
  return row(label, { job }, ({ job: measured }) => {
    const { seconds, samples: [command, ...confirming] = [] } = measured;
    const added = (call: number, total: number): string =>
      `${Math.round((100 * confirming[call]) / (total - confirming[call]))}%`;
    return {
      cells: {
        Error: format.error(measured),
        'Added to a command': added(0, command),
        'Added to the first call': added(0, seconds[0]),
        'Added to the best call': added(seconds.indexOf(best(measured)), best(measured)),
      },
    };
  });
}

export const suite: Suite = {
  title: 'What confirming adds to a truncation',
  rows: [confirmingRow('beam', 20), confirmingRow('rail_20209', 40)],
};
