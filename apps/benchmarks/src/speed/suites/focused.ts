import { frequencyLimitedTruncation, weightedTruncation } from '@mor/balanced';
import { type Band, butterworth, frequencyResponse } from '@mor/lti';
import { digits } from '../harness/format.js';
import { atMost, row, type Suite } from '../harness/suite.js';
import { type Assess, reference, relativeError } from '../models.js';
import { disagreement, ours, sideBySide, theirs, truncation } from '../reductions.js';

const beam = reference('beam');
const order = 10;
const band: Band = [4, 6];
const weight = butterworth({ order: 2, cutoff: band });
const weights = { inputWeight: weight, outputWeight: weight };
const frequencies = Array.from({ length: 101 }, (_, k) => 10 ** (k / 25 - 2));

const weightedError: Assess = (full, reduced) => ({
  ...relativeError(weights)(full, reduced),
  samples: frequencyResponse(reduced, frequencies).flatMap(({ re, im }) => [...re.data, ...im.data]),
});

const plain = truncation(beam, order);
const enns = ours('Enns', beam, (system) => weightedTruncation(system, { order, ...weights }), weightedError);
const octave = theirs(
  'octave',
  'truncation',
  beam,
  { order, weightA: weight.A, weightB: weight.B, weightC: weight.C, weightD: weight.D },
  weightedError,
);
const limited = ours(
  'band-limited',
  beam,
  (system) => frequencyLimitedTruncation(system, { order, band }),
  relativeError({ band }),
);

export const suite: Suite = {
  title: `Weighted and band-limited truncation of beam to order ${order}`,
  rows: [
    row('Enns, beside Octave', { mor: enns, peer: octave }, ({ mor, peer }) => {
      const difference = disagreement(mor, peer);
      return {
        cells: sideBySide(mor, peer, { ratio: 1 }).cells,
        targets: [atMost(difference, 1e-6, `responses differ by ${digits(difference, 1)} ≤ 1e-6`)],
      };
    }),
    ...Object.entries({ Enns: enns, 'Band-limited': limited }).map(([name, job]) =>
      row(`${name}, beside plain truncation`, { mor: job, peer: plain }, ({ mor, peer }) =>
        // The plain error is in another norm.
        sideBySide(mor, { ...peer, error: undefined }, { ratio: 3 }),
      ),
    ),
  ],
};
