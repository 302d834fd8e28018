// What each guarantee of the catalogue means. A new wording needs a line in the table at the end.
import type { StateSpace } from '@mor/lti';
import { expect } from 'vitest';
import { reduce } from '../../src/index.js';
import { maximum } from '../reference/calculus.js';
import { distance } from '../reference/distance.js';
import {
  allFrequencies,
  closedLoopMatrix,
  type Linear,
  realization,
  responseOf,
  transfer,
} from '../reference/linear.js';
import { resolvingPoints } from '../reference/phase.js';
import { decays, isStable } from '../reference/stability.js';
import { type Bounded, peakBound, relativeBound } from './bounds.js';
import { type MatrixName, probes } from './optimality.js';
import type { Run } from './run.js';

/** A claim on results. */
export interface Guarantee {
  /** The runs that it speaks of. Default: all. */
  covers?(run: Run): boolean;
  /** Fails unless it holds. */
  check(run: Run): void;
  /** Fails unless the runs that it speaks of put it to a real test. */
  checkCoverage?(runs: readonly Run[]): void;
}

/** A bound that is attained may be exceeded by rounding, and by no more. */
const ROUNDING = 1e-8;
/** On some request, a bound must come within this factor of the truth. */
const LOOSENESS = 10;
/** The share of the squared error that a step from a stationary point may still gain. */
const STATIONARY = 1e-6;

export function expectBoundToHold({ bound, truth }: Bounded): void {
  expect(truth).toBeLessThanOrEqual(bound * (1 + ROUNDING));
}

export function loopIsStable({ options: { plant }, result }: Run): boolean {
  const controller = result.model as StateSpace;
  return decays(closedLoopMatrix(plant as StateSpace, controller), controller.sampleTime > 0);
}

export function isPassive(model: Linear): boolean {
  const G = responseOf(model);
  const activity = (at: number): number => G(at).plus(G(at).adjoint()).scaled(-1).largestEigenvalue();
  return isStable(model) && maximum(activity, resolvingPoints(model, allFrequencies(model))) <= 0;
}

/** Of a controller, it is the loop that is to be stable. */
const stable: Guarantee = {
  check: (run) => expect(run.options.plant ? loopIsStable(run) : isStable(run.result.model)).toBe(true),
};

const passive: Guarantee = { check: ({ result }) => expect(isPassive(result.model as Linear)).toBe(true) };

function withOneWeight(guarantee: Guarantee): Guarantee {
  return {
    ...guarantee,
    covers: ({ options }) => !(options.inputWeight && options.outputWeight),
    checkCoverage(runs) {
      const severalChannels = runs.filter(({ subject }) => (subject.model as Linear).inputs > 1);
      for (const side of ['inputWeight', 'outputWeight'] as const)
        expect(severalChannels.some(({ options }) => options[side])).toBe(true);
      guarantee.checkCoverage?.(runs);
    },
  };
}

function bounded(boundOf: (run: Run) => Bounded | undefined): Guarantee {
  return {
    check(run) {
      expectBoundToHold(boundOf(run) ?? expect.unreachable('The result has no bound.'));
    },
    checkCoverage(runs) {
      const ratios = runs.flatMap((run) => boundOf(run) ?? []).map(({ bound, truth }) => bound / truth);
      expect(Math.min(...ratios), 'the least ratio of bound to error').toBeLessThan(LOOSENESS);
    },
  };
}

const dcGain: Guarantee = {
  check({ subject, result }) {
    const [full, reduced] = [subject.model, result.model].map((model) => responseOf(model as Linear)(0));
    expect(full.minus(reduced).gain()).toBeLessThan(1e-10 * full.gain());
  },
};

/** The most that a step in these matrices was seen to gain. */
function gap(run: Run, names: readonly MatrixName[]): number {
  return Math.max(...probes(run, names).map((probe) => probe.gap));
}

const everyMatrix = ['A', 'B', 'C', 'N', 'M'] as const;
const converged = ({ result }: Run): boolean => result.converged === true;

const stationary: Guarantee = {
  covers: converged,
  check: (run) => expect(gap(run, everyMatrix)).toBeLessThan(STATIONARY),
};

const localOptimum: Guarantee = {
  covers: converged,
  check(run) {
    for (const { gap, curvature } of probes(run, everyMatrix)) {
      expect(gap).toBeLessThan(STATIONARY);
      expect(curvature).toBeGreaterThan(0);
    }
  },
};

/** The error is quadratic in B and in C, so a stationary one is the best. A method may fit either side. */
const bestOfOneSide: Guarantee = {
  check: (run) => expect(Math.min(gap(run, ['B']), gap(run, ['C']))).toBeLessThan(STATIONARY),
};

const bestOfBothSides: Guarantee = {
  check: (run) => expect(Math.max(gap(run, ['B']), gap(run, ['C']))).toBeLessThan(STATIONARY),
};

/** Just beside the pole both responses are huge, and alike only if the pole and its residue are. */
const keepsUnstablePoles: Guarantee = {
  covers: ({ subject }) => subject.unstablePole !== undefined,
  check({ subject: { model, unstablePole = NaN }, result }) {
    const [full, reduced] = [model, result.model].map((controller) =>
      transfer(realization(controller as StateSpace), [unstablePole + 1e-7, 0]),
    );
    expect(full.gain()).toBeGreaterThan(1e6);
    expect(full.minus(reduced).gain()).toBeLessThan(1e-5 * full.gain());
  },
};

const noWorseThanTruncation: Guarantee = {
  check({ subject: { model }, options, error }) {
    const plain = reduce(model, { method: 'bt', order: options.order, plant: options.plant });
    expect(error).toBeLessThanOrEqual(distance(model, plain.model, options) * (1 + ROUNDING));
  },
};

/** The meaning of each guarantee, by its words in the catalogue. */
const guarantees: Readonly<Record<string, Guarantee | undefined>> = {
  stable,
  'stable with one weight': withOneWeight(stable),
  'stable with at most one weight': withOneWeight(stable),
  'stable loop if certified': { ...stable, covers: ({ result }) => result.details.certified === true },
  'keeps unstable poles': keepsUnstablePoles,
  passive,
  'passive with one weight': withOneWeight(passive),
  'passive if one is positive-real': {
    ...passive,
    covers: ({ options }) => [options.parameters?.pair].flat().includes('positive-real'),
  },
  'error bound': bounded(peakBound),
  'error bound without weights': {
    ...bounded(peakBound),
    covers: ({ options }) => !options.inputWeight && !options.outputWeight,
  },
  'relative error bound': bounded(relativeBound),
  'DC gain': dcGain,
  'stationary if converged': stationary,
  'local optimum if converged': localOptimum,
  'best fit for its poles': bestOfOneSide,
  'best fit for its A and N': bestOfBothSides,
  'no worse than plain truncation': noWorseThanTruncation,
};

/** The meaning of a guarantee. Fails if it has none. */
export function guaranteeFor(words: string): Guarantee {
  return guarantees[words] ?? expect.unreachable(`guarantees.ts has no check for "${words}".`);
}
