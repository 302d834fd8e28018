import {
  balancedTruncation,
  frequencyLimitedTruncation,
  stochasticTruncation,
  timeLimitedTruncation,
  weightedTruncation,
} from '@mor/balanced';
import { cure, irka, isrka, polish, pork, relativeH2Error, relativeIrka } from '@mor/h2opt';
import {
  type Band,
  butterworth,
  type Focus,
  isStable,
  modelError,
  reusable,
  type StateSpace,
  type TimeWindow,
} from '@mor/lti';
import * as format from '../harness/format.js';
import { row, type Row, type Suite } from '../harness/suite.js';
import { type Assess, fom, reference, type Subject } from '../models.js';
import { ours } from '../reductions.js';

type Method<Given> = (system: StateSpace, options: Given & { order: number }) => { model: StateSpace };

const polished: Method<Pick<Focus, 'band' | 'window'>> = (system, { order, ...focus }) => {
  const shared = reusable(system);
  return polish(shared, irka(shared, { order, ...focus }).model, focus);
};

/** The methods of one focus, all held to the same absolute H2 error. */
function family<Given extends Focus>(
  methods: Record<string, Method<Given>>,
  describe: (focus: Given) => string,
  errorOf = (full: StateSpace, reduced: StateSpace, focus: Given): number =>
    modelError(full, reduced, { ...focus, norm: 'h2' }).absolute,
) {
  return (subject: Subject, order: number, focus: Given, published: Record<string, string> = {}): Row[] => {
    const assess: Assess = (full, reduced) => ({
      error: errorOf(full, reduced, focus),
      stable: isStable(reduced),
    });
    const label = `${subject.name}, order ${order}, ${describe(focus)}`;
    return Object.entries(methods).map(([name, method]) => {
      const job = ours(`${name}, ${label}`, subject, (system) => method(system, { order, ...focus }), assess);
      return row(label, { mor: job }, ({ mor }) => ({
        cells: {
          Method: name,
          Error: format.digits(mor.error, 4),
          Published: published[name] ?? '',
          Stable: mor.stable ? 'yes' : 'no',
          Time: format.times(mor),
        },
      }));
    });
  };
}

const plain = family<object>(
  { BT: balancedTruncation, IRKA: irka, ISRKA: isrka, PORK: pork, CURE: cure, 'IRKA, polished': polished },
  () => 'plain',
);
const inBand = family<{ band: Band }>(
  { FLBT: frequencyLimitedTruncation, FLITIA: irka, FLPORK: pork, 'FLITIA, polished': polished },
  ({ band }) => `${band.join(' to ')} rad/s`,
);
const inWindow = family<{ window: TimeWindow }>(
  { TLBT: timeLimitedTruncation, TLITIA: irka, TLPORK: pork, TLCURE: cure, 'TLITIA, polished': polished },
  ({ window }) => `${window.join(' to ')} s`,
);
const weighted = family<{ inputWeight: StateSpace }>(
  { Enns: weightedTruncation, NOWI: irka, 'I-POWI': pork },
  () => 'input weight',
);
const relative = family<{ window: TimeWindow }>(
  { TLBST: stochasticTruncation, TLRHMORA: relativeIrka },
  ({ window }) => `relative, ${window.join(' to ')} s`,
  (full, reduced, focus) => relativeH2Error(full, reduced, focus).value,
);

const bandPass = (cutoff: Band, channels = 1) => ({
  inputWeight: butterworth({ order: 2, cutoff, channels }),
});
const [beam, iss] = [reference('beam'), reference('iss')];

// Published by Zulfiqar, Sreeram and Du (2021), Tables 2, 3 and 5 to 7.
export const suite: Suite = {
  title: 'The linear families at equal order',
  rows: [
    plain(beam, 10, {}),
    inBand(beam, 10, { band: [4, 6] }, { FLBT: '0.0118', FLITIA: '0.0099' }),
    inWindow(beam, 10, { window: [0, 1] }, { TLBT: '0.1637', TLITIA: '0.1016' }),
    weighted(beam, 10, bandPass([4, 6])),
    relative(beam, 10, { window: [0, 0.5] }),
    plain(iss, 20, {}),
    inBand(iss, 20, { band: [9, 12] }, { FLBT: '2.8898e-5', FLITIA: '2.9185e-6' }),
    inWindow(iss, 20, { window: [0, 2.5] }, { TLBT: '1.8241e-4', TLITIA: '1.7952e-4' }),
    weighted(iss, 20, bandPass([9, 12], 3)),
    relative(iss, 20, { window: [0, 2] }),
    plain(fom, 10, {}),
    inBand(fom, 10, { band: [10, 500] }),
    inWindow(fom, 10, { window: [0, 2] }, { TLBT: '0.5170', TLITIA: '0.3428' }),
    weighted(fom, 10, bandPass([10, 500])),
  ].flat(),
};
