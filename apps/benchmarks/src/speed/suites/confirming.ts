import { reduce } from '@mor/reduce';
import * as format from '../harness/format.js';
import { best, type Job, timeCalls } from '../harness/job.js';
import { atMost, row, type Row, type Suite } from '../harness/suite.js';
import { reference } from '../models.js';

function confirmingRow(name: string, order: number): Row {
  const subject = reference(name);
  const label = `${subject.name}, order ${order}`;
  const job: Job = {
    name: label,
    obstacle: subject.obstacle,
    async measure(context) {
      const system = await subject.load(context);
      const samples: number[] = [];
      const call = (): number => {
        let start = NaN;
        const onProgress = ({ stage }: { stage: string }): void => {
          if (stage === 'confirming the error') start = performance.now();
        };
        const { error } = reduce(system, { method: 'bt', order, onProgress });
        // Confirming is the last stage.
        samples.push((performance.now() - start) / 1e3);
        return error.relative;
      };
      return timeCalls(call, (error) => ({ error, samples }));
    },
  };
  return row(label, { job }, ({ job: measured }) => {
    const { seconds, samples = [] } = measured;
    const [first, quickest] = [0, seconds.indexOf(best(measured))].map(
      (call) => samples[call] / (seconds[call] - samples[call]),
    );
    const percent = (share: number): string => `${Math.round(100 * share)}%`;
    return {
      cells: {
        Error: format.error(measured),
        'Added, first call': percent(first),
        'Added, best call': percent(quickest),
      },
      targets: [atMost(first, 0.25, '≤ 25%')],
    };
  });
}

export const suite: Suite = {
  title: 'What confirming adds to a truncation',
  rows: [confirmingRow('beam', 20), confirmingRow('rail_20209', 40)],
};
