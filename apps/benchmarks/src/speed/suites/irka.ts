import { irka } from '@mor/h2opt';
import { row, type Row, type Suite } from '../harness/suite.js';
import { fom, reference, relativeError, type Subject } from '../models.js';
import { ours, sideBySide, theirs } from '../reductions.js';

function irkaRow(subject: Subject, order: number): Row {
  const assess = relativeError({ norm: 'h2' });
  const jobs = {
    mor: ours('irka', subject, (system) => irka(system, { order }), assess),
    peer: theirs('scipy', 'irka', subject, { order }, assess),
  };
  return row(`${subject.name}, order ${order}`, jobs, ({ mor, peer }) =>
    sideBySide(mor, peer, { ratio: 0.5 }),
  );
}

export const suite: Suite = {
  title: 'IRKA, beside IRKA on SciPy',
  rows: [irkaRow(reference('iss'), 20), irkaRow(fom, 10), irkaRow(reference('rail_5177'), 10)],
};
