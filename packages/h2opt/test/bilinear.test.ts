import { balancedTruncation, frequencyLimitedTruncation, timeLimitedTruncation } from '@mor/balanced';
import { type DenseMatrix, frobeniusNorm, scale, scaleColumns, scaleRows, seededRandom } from '@mor/linalg';
import { forcedResponse, type StateSpace, stateSpace } from '@mor/lti';
import { describe, expect, it } from 'vitest';
import {
  bilinearError,
  bilinearGradient,
  bilinearIrka,
  type BilinearModel,
  bilinearModel,
  bilinearNorm,
  bilinearRefit,
  bilinearResponse,
  bilinearTruncation,
  volterraRadius,
} from '../src/bilinear.js';
import { irka } from '../src/index.js';
import {
  badlyScaled,
  exactly,
  expectClose,
  expectRefusal,
  expectSameResponse,
  expectSlope,
  randomModel,
  wildScales,
} from './support.js';

function randomBilinear(seed: number, states: number = 6, strength: number = 0.3): BilinearModel {
  const random = seededRandom(seed + 100);
  const N = [0, 1].map(() => scale(random.matrix(states, states), strength));
  return bilinearModel({ ...randomModel(seed, { states }), D: 0, N });
}

const linearPart = (model: BilinearModel): StateSpace => stateSpace(model);
const scalar = (a: number, n: number): BilinearModel =>
  bilinearModel({ A: [[a]], N: [[[n]]], B: [[2]], C: [[3]] });
const system = randomBilinear(1);

describe.each([
  [{}, 1 / 4, balancedTruncation],
  [{ band: [1, 3] }, (Math.atan(3 / 2) - Math.atan(1 / 2)) / (2 * Math.PI), frequencyLimitedTruncation],
  [{ window: [0.1, 1] }, (Math.exp(-0.4) - Math.exp(-4)) / 4, timeLimitedTruncation],
] as const)('a bilinear model in %o', (focus, phi, truncateLinear) => {
  it('has the norm of the scalar closed form, also close to divergence', () => {
    for (const radius of [0.3, 0.9999]) {
      const model = scalar(-2, Math.sqrt(radius / phi));
      expectClose(bilinearNorm(model, focus) ** 2, (36 * phi) / (1 - radius), 1e-9);
      expectClose(volterraRadius(model, focus), radius, 1e-12);
    }
  });

  it('has the norm of its dual, with all terms or a few', () => {
    const { A, B, C, N } = bilinearModel({ ...system, C: system.C.slice(0, 2), D: 0 });
    const transposed = bilinearModel({
      A: A.transpose(),
      B: C.transpose(),
      C: B.transpose(),
      N: N.map((M) => M.transpose()),
    });
    for (const options of [focus, { ...focus, volterraTerms: 2 }])
      expectClose(
        bilinearNorm(transposed, options),
        bilinearNorm(bilinearModel({ A, B, C, N }), options),
        1e-10,
      );
  });

  it('is reduced as a linear one when N = 0', () => {
    const plain = randomBilinear(1, 6, 0);
    const options = { order: 2, keep: 'last', ...focus, ...exactly } as const;
    const truncated = (truncateLinear as typeof balancedTruncation)(linearPart(plain), options);
    expectSameResponse(linearPart(bilinearTruncation(plain, options).model), truncated.model, 1e-8);
    expectSameResponse(
      linearPart(bilinearIrka(plain, options).model),
      irka(linearPart(plain), options).model,
      1e-7,
    );
  });

  it('has a gradient that agrees with finite differences', () => {
    const model = randomBilinear(2, 3);
    const gradient = bilinearGradient(system, model, focus);
    const cost = (change: object): number =>
      bilinearError(system, { ...model, ...change }, focus).absolute ** 2;
    for (const name of ['A', 'B', 'C'] as const)
      expectSlope(gradient[name], model[name], (moved) => cost({ [name]: moved }));
    expectSlope(gradient.N[1], model.N[1], (moved) => cost({ N: [model.N[0], moved] }));
  });

  it('is refitted to an error orthogonal to the result', () => {
    const start = bilinearIrka(system, { order: 2, ...focus }).model;
    const { model } = bilinearRefit(system, start, focus);
    const [before, after] = [start, model].map((each) => bilinearError(system, each, focus).absolute);
    expect(after).toBeLessThanOrEqual(before);
    expect(before).toBeLessThanOrEqual(
      bilinearError(system, bilinearTruncation(system, { order: 2, ...focus }).model, focus).absolute,
    );
    expectClose(after ** 2 + bilinearNorm(model, focus) ** 2, bilinearNorm(system, focus) ** 2, 1e-7);
    expect(frobeniusNorm(bilinearGradient(system, model, focus).B)).toBeLessThan(1e-4);
  });

  it('has an error that does not cancel', () => {
    const { relative, exact } = bilinearError(system, { ...system, C: scale(system.C, 1 + 1e-10) }, focus);
    expect(exact).toBe(true);
    expectClose(relative, 1e-10, 1e-4);
  });

  it('does not depend on the scale of its states', () => {
    const [scales, inverse] = wildScales(6);
    const N = system.N.map((M) => scaleRows(scaleColumns(M, scales), inverse));
    const scaled = bilinearModel({ ...badlyScaled(stateSpace({ ...system, E: undefined })), N });
    const [got, expected] = [scaled, system].map((each) =>
      bilinearError(each, bilinearIrka(each, { order: 2, ...focus }).model, focus),
    );
    expectClose(got.absolute, expected.absolute, 1e-6);
  });
});

describe('a bilinear model', () => {
  it('is stationary at a fixed point of the plain iteration', () => {
    const { model, converged } = bilinearIrka(system, { order: 2, ...exactly });
    expect(converged).toBe(true);
    const parts: DenseMatrix[] = Object.values(bilinearGradient(system, model)).flat();
    expect(Math.max(...parts.map(frobeniusNorm))).toBeLessThan(1e-8);
  });

  it('says when its Gramians do not exist', () => {
    const strong = scalar(-2, 4);
    expectRefusal(
      () => bilinearTruncation(strong, { order: 1 }),
      'no-solution',
      /grows by 4.000 a term.*volterraTerms.*0.500/,
    );
    expectClose(bilinearNorm(strong, { volterraTerms: 2 }) ** 2, 9 * 5, 1e-12);
    expect(bilinearError(scalar(-2, 1), strong).absolute).toBe(Infinity);
    expectRefusal(() => bilinearNorm(scalar(1, 0)), 'unstable', /linear part/);
  });

  it('is simulated exactly', () => {
    const { outputs } = bilinearResponse(scalar(-2, 0.5), {
      input: [2, 0, 0],
      times: [0, 1, 3],
      initialState: [1],
    });
    const first = 4 - 3 * Math.exp(-1);
    [1, first, first * Math.exp(-4)].forEach((x, k) => expectClose(outputs.get(k, 0), 3 * x, 1e-13));
  });

  it('is simulated as a linear one under a constant input, in long steps or short', () => {
    const large = randomBilinear(3, 40, 0.05);
    const linear = stateSpace({ ...large, A: large.A.clone().add(scale(large.N[0], 2)).sub(large.N[1]) });
    for (const step of [0.01, 5]) {
      const options = { input: [0, 1, 2].map(() => [2, -1]), times: [0, step, 2 * step] };
      const { outputs } = forcedResponse(linear, options);
      expect(bilinearResponse(large, options).outputs.sub(outputs).norm()).toBeLessThan(
        1e-12 * outputs.norm(),
      );
    }
  });

  it('divides E out, and checks its matrices', () => {
    const halved = bilinearModel({ E: [[2]], A: [[-4]], N: [[[2]]], B: [[4]], C: [[3]] });
    expectClose(bilinearNorm(halved), bilinearNorm(scalar(-2, 1)), 1e-14);
    expectRefusal(
      () => bilinearModel({ ...system, N: [system.N[0]] }),
      'dimension-mismatch',
      /each of the 2 inputs/,
    );
    expectRefusal(() => bilinearModel({ ...system, sampleTime: 1 }), 'unsupported', /continuous/);
    expectRefusal(
      () => bilinearIrka(linearPart(system) as never, { order: 1 }),
      'invalid-argument',
      /bilinearModel/,
    );
  });
});
