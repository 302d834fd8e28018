import { reduce, type ReduceOptions } from '@mor/reduce';
import * as format from '../harness/format.js';
import { best, type Job, timeCalls } from '../harness/job.js';
import { atLeast, atMost, row, type Row, type Suite } from '../harness/suite.js';
import { fom, reference, type Subject } from '../models.js';

function autoRow(subject: Subject, options: ReduceOptions): Row {
  const { order, tolerance, band, window } = options;
  const size = order ? `order ${order}` : `tolerance ${format.digits(tolerance, 1)}`;
  const focus = [band && `${band.join(' to ')} rad/s`, window && `${window.join(' to ')} s`];
  const label = [subject.name, size, ...focus].filter(Boolean).join(', ');
  const job = (method: string): Job => ({
    name: `${label}, ${method}`,
    obstacle: subject.obstacle,
    async measure(context) {
      const system = await subject.load(context);
      return timeCalls(
        () => reduce(system, { ...options, method }),
        ({ error, model, stable, method }) => ({
          error: error.relative,
          order: model.states,
          stable,
          method,
        }),
      );
    },
  });
  return row(label, { auto: job('auto'), plain: job('bt') }, ({ auto, plain }) => {
    const gain = (plain.error ?? NaN) / (auto.error ?? NaN);
    const cost = best(auto) / best(plain);
    return {
      cells: {
        Chosen: `\`${auto.method}\``,
        'Order, auto / plain': `${auto.order} / ${plain.order}`,
        'Error, auto / plain': `${format.error(auto)} / ${format.error(plain)}`,
        'Times better': order ? format.digits(gain) : '',
        'Time, auto / plain': `${format.duration(best(auto))} / ${format.duration(best(plain))}`,
        Cost: format.digits(cost),
      },
      targets: [
        order
          ? atLeast(gain, band ? 20 : 1, band ? '20 times better' : 'no worse')
          : atMost(auto.order ?? NaN, plain.order ?? NaN, 'no larger'),
        atMost(cost, 20, 'cost ≤ 20'),
      ],
    };
  });
}

const [build, cdPlayer, rod, iss, beam, rail] = [
  'build',
  'CDplayer',
  'heat-cont',
  'iss',
  'beam',
  'rail_1357',
].map(reference);

export const suite: Suite = {
  title: 'auto, beside plain truncation',
  rows: [
    autoRow(build, { order: 10 }),
    autoRow(cdPlayer, { order: 20 }),
    autoRow(rod, { order: 5 }),
    autoRow(iss, { order: 30 }),
    autoRow(beam, { order: 20 }),
    autoRow(fom, { order: 10 }),
    autoRow(rail, { order: 20 }),
    autoRow(build, { order: 6, band: [5, 6] }),
    autoRow(cdPlayer, { order: 10, band: [100, 200] }),
    autoRow(iss, { order: 20, band: [9, 12] }),
    autoRow(beam, { order: 10, band: [4, 6] }),
    autoRow(fom, { order: 4, band: [11, 15] }),
    autoRow(iss, { order: 16, window: [0, 2.5] }),
    autoRow(beam, { order: 10, window: [0, 1] }),
    autoRow(fom, { order: 10, window: [0, 2] }),
    autoRow(beam, { tolerance: 1e-3 }),
    autoRow(iss, { tolerance: 1e-3, band: [9, 12] }),
  ],
};
