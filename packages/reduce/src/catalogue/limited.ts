import {
  crossGramianAnalysis,
  frequencyLimitedAnalysis,
  type Repair,
  timeFrequencyAnalysis,
  timeLimitedAnalysis,
} from '@mor/balanced';
import { byAnalysis, defaults, type LinearMethod } from './method.js';

const limited = {
  ...defaults,
  family: 'Limited balancing',
  needsFocus: true,
  cost: 'one Schur form',
  parameters: ['technique'],
};
const repairable = ['technique', 'repair', 'shiftFactor'];
const cross = {
  ...limited,
  parameters: ['pairing'],
  implementation: '@mor/balanced: crossGramianTruncation',
  prepare: byAnalysis(crossGramianAnalysis),
};
const both = {
  ...limited,
  focus: ['band', 'window'],
  paper: 'Zulfiqar and Liaquat 2018',
  implementation: '@mor/balanced: timeFrequencyTruncation',
} as const;

function inBand(repair?: Repair): Omit<LinearMethod, 'name' | 'title' | 'paper'> {
  return {
    ...limited,
    focus: ['band'],
    guarantees: repair ? ['stable'] : [],
    implementation: '@mor/balanced: frequencyLimitedTruncation',
    prepare: byAnalysis(frequencyLimitedAnalysis, repair && { repair }),
  };
}

/** Balancing in a band, a window or both. */
export const limitedMethods: readonly LinearMethod[] = [
  {
    ...inBand(),
    name: 'flbt',
    aliases: ['frequency-limited-truncation', 'wang-zilouchian'],
    title: 'Band-limited truncation',
    sparse: true,
    paper: 'Gawronski and Juang 1990; Wang and Zilouchian 2000',
    parameters: repairable,
  },
  {
    ...inBand('absolute'),
    name: 'ghafoor-sreeram-1',
    title: 'Band-limited, repaired by absolute values',
    guarantees: ['stable', 'error bound'],
    paper: 'Ghafoor and Sreeram 2008',
  },
  {
    ...inBand('positive'),
    name: 'ghafoor-sreeram-2',
    title: 'Band-limited, repaired by the positive part',
    paper: 'Ghafoor and Sreeram 2008',
  },
  {
    ...inBand('shift'),
    name: 'imran-ghafoor',
    title: 'Band-limited, repaired by a shift',
    paper: 'Imran and Ghafoor',
    parameters: ['technique', 'shiftFactor'],
  },
  {
    ...inBand('norm'),
    name: 'batool',
    title: 'Band-limited, repaired by norms',
    guarantees: ['stable', 'error bound'],
    paper: 'Batool et al. 2021',
  },
  {
    ...limited,
    name: 'tlbt',
    aliases: ['time-limited-truncation'],
    title: 'Time-limited truncation',
    focus: ['window'],
    sparse: true,
    paper: 'Gawronski and Juang 1990; Pontes Duff and Kürschner 2019',
    parameters: repairable,
    implementation: '@mor/balanced: timeLimitedTruncation',
    prepare: byAnalysis(timeLimitedAnalysis),
  },
  {
    ...both,
    name: 'time-frequency-bt',
    aliases: ['time-frequency-bt-unstable'],
    title: 'Truncation in a band and a window',
    prepare: byAnalysis(timeFrequencyAnalysis),
  },
  {
    ...both,
    name: 'time-frequency-bt-stable',
    title: 'Truncation in a band and a window, repaired',
    guarantees: ['stable'],
    prepare: byAnalysis(timeFrequencyAnalysis, { repair: 'positive' }),
  },
  {
    ...cross,
    name: 'time-frequency-cross',
    aliases: ['cross-gramian'],
    title: 'Cross Gramian of a band and a window',
    focus: both.focus,
    paper: both.paper,
  },
  { ...cross, name: 'aldhaheri', title: 'Cross Gramian of a band', focus: ['band'], paper: 'Aldhaheri 2006' },
  {
    ...cross,
    name: 'jazlan',
    title: 'Cross Gramian of a window',
    focus: ['window'],
    paper: 'Jazlan et al. 2015',
  },
];
