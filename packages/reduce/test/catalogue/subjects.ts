// The models and weights on which the catalogue is tried.
import { joinFactors, type Roesser, roesser } from '@mor/discrete-2d';
import { fractionalStateSpace } from '@mor/fractional';
import { lqgController } from '@mor/h2opt';
import { bilinearModel } from '@mor/h2opt/bilinear';
import { quadraticModel } from '@mor/h2opt/quadratic';
import { addIdentity, DenseMatrix, diagonal, identity, scale, seededRandom, spectralNorm } from '@mor/linalg';
import {
  discretize,
  type NormName,
  parallel,
  rlcLadder,
  standardForm,
  type StateSpace,
  stateSpace,
} from '@mor/lti';
import { imageKernel, type MethodInfo, type Model, type Order } from '../../src/index.js';
import { randomModel } from '../models.js';

/** A model, with the size and the norm that are asked for. */
export interface Subject {
  readonly name: string;
  readonly model: Model;
  readonly order: Order;
  /** The norm where there is no band or window; with one it is H2. */
  readonly norm: NormName;
  readonly plant?: StateSpace;
  /** The one unstable pole of a controller. It is real. */
  readonly unstablePole?: number;
}

const SAMPLE_TIME = 0.5;
const sampled = (model: StateSpace) => discretize(model, { sampleTime: SAMPLE_TIME, method: 'tustin' });

const ladder = standardForm(rlcLadder({ sections: 4 }));

/** Passive, with two ports and a response that is not symmetric. */
function twoPort(seed: number, states: number): StateSpace {
  const { A, B } = randomModel(seed, states, 2, 2);
  const D = [
    [0.3, 0.2],
    [-0.1, 0.4],
  ];
  return stateSpace({ A, B: scale(B, 0.4), C: scale(B.transpose(), 0.4), D });
}

/** Passive, with poles over four decades and states whose units span four more. */
function stiffModel(): StateSpace {
  const rates = [0.03, 0.1, 0.4, 1.5, 6, 20, 80, 300];
  const units = [1e2, 1e-2, 1, 1e1, 1e-1, 1e2, 1, 1e-2];
  return stateSpace({
    A: diagonal(rates.map((rate) => -rate)),
    B: rates.map((rate, k) => [Math.sqrt(rate) * units[k]]),
    C: [rates.map((rate, k) => Math.sqrt(rate) / units[k])],
    D: 0.5,
  });
}

function sized(matrix: DenseMatrix, norm: number): DenseMatrix {
  return scale(matrix, norm / spectralNorm(matrix));
}

function fractional(channels: number): Model {
  const { matrix } = seededRandom(4);
  const A = addIdentity(sized(matrix(6, 6), 0.7), -0.75);
  return fractionalStateSpace({
    A,
    B: matrix(6, channels),
    C: matrix(channels, 6),
    D: matrix(channels, channels),
    alpha: 0.7,
    sampleTime: SAMPLE_TIME,
  });
}

function nonlinear(): { bilinear: Model; quadratic: Model } {
  const { matrix } = seededRandom(5);
  const linear = { A: addIdentity(sized(matrix(5, 5), 1.5), -1.6), B: matrix(5, 2), C: matrix(2, 5) };
  const pair = () => [sized(matrix(5, 5), 0.5), sized(matrix(5, 5), 0.5)];
  return {
    bilinear: bilinearModel({ ...linear, N: pair() }),
    quadratic: quadraticModel({ ...linear, M: pair() }),
  };
}

/** Stable and separable, with as many inputs as outputs. */
function planar(seed: number, states: number, channels: number): Roesser {
  const { matrix } = seededRandom(seed);
  const [A1, A2, A4] = [0.6, 1, 0.6].map((norm) => sized(matrix(states, states), norm));
  const [B1, B2] = [matrix(states, channels), matrix(states, channels)];
  const [C1, C2] = [matrix(channels, states), matrix(channels, states)];
  return roesser({ A1, A2, A4, B1, B2, C1, C2, D: matrix(channels, channels) });
}

/** A scalar weight w₁(z₁) w₂(z₂). */
function productWeight(side: 'input' | 'output'): Roesser {
  const lag = (pole: number) => stateSpace({ A: [[pole]], B: [[1]], C: [[pole]], D: 1, sampleTime: 1 });
  return side === 'input' ? joinFactors(lag(0.6), lag(0.3)) : joinFactors(lag(-0.2), lag(0.5));
}

/** Symmetric down the rows but not along them, and not of rank one. */
const kernel = imageKernel(DenseMatrix.generate(7, 7, (i, j) => 1 / (1 + (i - 3) ** 2 + (j - 2.6) ** 2)));

function controllers(): Subject[] {
  const pole = 0.1;
  const plant = standardForm(rlcLadder({ sections: 2, resistance: 0.5 }));
  const resonant = randomModel(3, 5, 1, 1);
  const unstable = parallel(ladder, stateSpace({ A: [[pole]], B: [[1]], C: [[1]] }));
  const mapped = (1 + (pole * SAMPLE_TIME) / 2) / (1 - (pole * SAMPLE_TIME) / 2);
  return [
    { name: 'two-port controller', model: twoPort(2, 8), plant: twoPort(3, 4), order: 5, norm: 'hinf' },
    // Truncation leaves this loop unstable.
    { name: 'LQG controller', model: lqgController(resonant), plant: resonant, order: 3, norm: 'h2' },
    { name: 'unstable controller', model: unstable, plant, order: 5, norm: 'hinf', unstablePole: pole },
    {
      name: 'sampled unstable controller',
      model: sampled(unstable),
      plant: sampled(plant),
      order: 5,
      norm: 'hinf',
      unstablePole: mapped,
    },
  ];
}

/** The subjects of each kind. A bound on the error is nearest to it where only one state is dropped. */
export const subjects: Readonly<Partial<Record<MethodInfo['models'][number], readonly Subject[]>>> = {
  'state-space': [
    { name: 'ladder', model: ladder, order: 7, norm: 'hinf' },
    { name: 'two-port', model: twoPort(1, 8), order: 4, norm: 'hinf' },
    { name: 'stiff model', model: stiffModel(), order: 2, norm: 'h2' },
    { name: 'sampled ladder', model: sampled(ladder), order: 5, norm: 'h2' },
    { name: 'sampled two-port', model: sampled(twoPort(1, 8)), order: 4, norm: 'hinf' },
    // With two weights, Enns' method makes this one unstable.
    { name: 'model with three outputs', model: randomModel(2, 6), order: 2, norm: 'hinf' },
  ],
  controller: controllers(),
  fractional: [
    { name: 'fractional two-port', model: fractional(2), order: 5, norm: 'hinf' },
    { name: 'fractional model', model: fractional(1), order: 2, norm: 'h2' },
  ],
  bilinear: [{ name: 'bilinear model', model: nonlinear().bilinear, order: 2, norm: 'h2' }],
  'quadratic-output': [{ name: 'quadratic model', model: nonlinear().quadratic, order: 2, norm: 'h2' }],
  roesser: [
    { name: 'Roesser two-port', model: planar(6, 3, 2), order: [2, 2], norm: 'hinf' },
    { name: 'Roesser model', model: planar(6, 3, 1), order: [1, 2], norm: 'h2' },
  ],
  kernel: [{ name: 'kernel', model: kernel, order: [2, 2], norm: 'hinf' }],
};

/**
 * A stable weight for one side of a model. With several channels it mixes them, so that it fits on no other side.
 * A `mild` one is so near to the identity that its product with a passive subject is passive.
 */
export function weightFor(model: Model, side: 'input' | 'output', mild: boolean): Model {
  const seed = side === 'input' ? 7 : 8;
  if (model.kind === 'kernel' || model.kind === 'image-filter') return productWeight(side);
  const channels = model[`${side}s`];
  if (model.kind === 'roesser') return channels === 1 ? productWeight(side) : planar(seed, 1, channels);
  const { matrix } = seededRandom(seed);
  const resonance = side === 'input' ? 0.6 : 1.1;
  const weight = stateSpace({
    A: [
      [-0.3, resonance],
      [-resonance, -0.3],
    ],
    B: sized(matrix(2, channels), 1),
    C: sized(matrix(channels, 2), mild ? 0.03 : 1),
    D: scale(identity(channels), mild ? 1 : 0.3),
  });
  return model.sampleTime > 0 ? sampled(weight) : weight;
}
