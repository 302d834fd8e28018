import { type PassiveVariant, positiveRealAnalysis } from '@mor/balanced';
import { byAnalysis, defaults, type LinearMethod } from './method.js';

const parameters = ['technique', 'regularization'];
const stages = [...parameters, 'first', 'intermediateOrder'];

function variant(name?: PassiveVariant): Omit<LinearMethod, 'name' | 'title' | 'paper'> {
  return {
    ...defaults,
    family: 'Passive balancing',
    focus: ['weights'],
    guarantees: ['stable', 'passive'],
    cost: 'two Riccati equations',
    parameters,
    implementation: '@mor/balanced: positiveRealTruncation',
    prepare: byAnalysis(positiveRealAnalysis, name && { variant: name }),
  };
}

const modified = { needsFocus: true, guarantees: ['passive with one weight'], paper: 'Muda' };

/** Balancing that keeps passivity. */
export const passiveMethods: readonly LinearMethod[] = [
  {
    ...variant(),
    name: 'prbt',
    aliases: ['positive-real-truncation', 'positive-real'],
    title: 'Positive-real truncation; with two weights, in two stages',
    paper: 'Desai and Pal 1984; Phillips et al. 2003',
    parameters: stages,
  },
  {
    ...variant('haider'),
    name: 'haider',
    aliases: ['two-stage'],
    title: 'Two-stage passive truncation',
    needsFocus: true,
    paper: 'Haider 2019',
    parameters: stages,
  },
  {
    ...variant('bounded'),
    name: 'prbt-bounded',
    title: 'Passive truncation with a bound',
    guarantees: ['stable', 'passive', 'error bound'],
    paper: 'Haider 2019',
    parameters: [...stages, 'slack'],
  },
  {
    ...variant(),
    name: 'gramian-pair',
    title: 'Any of 16 pairs of Gramians, by the parameter pair',
    guarantees: ['passive if one is positive-real'],
    paper: 'Haider 2019',
    parameters: [...parameters, 'pair'],
  },
  {
    ...variant('modified-enns'),
    ...modified,
    name: 'modified-enns',
    title: 'Enns on positive-real Gramians',
  },
  {
    ...variant('modified-wang'),
    ...modified,
    name: 'modified-wang',
    title: 'Wang on positive-real Gramians',
  },
  {
    ...variant('modified-lin-chiu'),
    ...modified,
    name: 'modified-lin-chiu',
    title: 'Lin-Chiu on positive-real Gramians',
  },
  {
    ...variant('heydari-pedram'),
    name: 'heydari-pedram',
    title: 'Weighted Riccati equations',
    time: 'continuous',
    needsFocus: true,
    guarantees: [],
    paper: 'Heydari and Pedram 2006',
  },
];
