import { roesser } from '@mor/discrete-2d';
import { fractionalStateSpace } from '@mor/fractional';
import { decodeFile } from '@mor/io';
import { describe, expect, it } from 'vitest';
import { type LoadedModel, loadModel, modelNorms, reduce } from '../src/index.js';

const load = async (content: unknown): Promise<LoadedModel> =>
  loadModel(await decodeFile(new TextEncoder().encode(JSON.stringify(content))));
const A = [
  [-0.6, 0.2],
  [-0.1, -0.4],
];

describe('a Roesser file', () => {
  const blocks = {
    A1: A,
    A2: [[0.1], [0.2]],
    A4: [[0.3]],
    B1: [[1], [2]],
    B2: [[1]],
    C1: [[3, 4]],
    C2: [[1]],
  };

  it.each<[string, object]>([
    ['plain vectors and scalars', { A2: [0.1, 0.2], A4: 0.3, B1: [1, 2], B2: 1, C1: [3, 4], C2: 1 }],
    ['zeros as single numbers', { A3: 0, D: 0 }],
    ['zeros as empty matrices', { A3: [], D: null }],
    ['a spacing for each direction', { Ts: [0.1, 0.2] }],
  ])('may have %s', async (_, spelling) => {
    expect(await load({ ...blocks, ...spelling })).toEqual({ model: roesser(blocks), warnings: [] });
  });

  it('may have several inputs beside zero blocks, and no states in one direction', async () => {
    expect((await load({ ...blocks, B1: 0, B2: [1, 2, 3], D: 0 })).model).toMatchObject({
      inputs: 3,
      outputs: 1,
    });
    expect((await load({ ...blocks, A2: [], A4: [], B2: [], C2: [] })).model).toMatchObject({
      order: [2, 0],
    });
  });

  it('warns of a vector that it turns', async () => {
    expect((await load({ ...blocks, B1: [[1, 2]] })).warnings).toEqual([
      'B1 is 1 x 2, and is taken as 2 x 1.',
    ]);
  });
});

describe('a fractional file', () => {
  const file = { A, B: [1, 0.5], C: [1, -0.3], alpha: 0.7 };

  it.each([
    [{}, 1, [/no sample time.*If it is continuous/]],
    [{ Ts: -1 }, 1, [/unspecified rate/]],
    [{ Ts: 0 }, 0, []],
    [{ dt: 0.01 }, 0.01, []],
  ])('with %j has the sample time %d', async (time, sampleTime, warnings) => {
    expect(await load({ ...file, ...time })).toMatchObject({
      model: { kind: 'fractional', sampleTime },
      warnings: warnings.map((warning) => expect.stringMatching(warning)),
    });
  });

  it('may have an E', async () => {
    const { model } = await load({ A: -1, B: 3, C: 1, E: 4, alpha: 0.5, Ts: 1 });
    expect(model).toEqual(fractionalStateSpace({ A: [[-0.25]], B: [[0.75]], C: [[1]], alpha: 0.5 }));
  });
});

describe('a continuous fractional model', () => {
  const lag = (alpha: number) =>
    fractionalStateSpace({ A: [[-1]], B: [[1]], C: [[1]], alpha, sampleTime: 0 });

  it('is reduced with no sample time', () => {
    const { model, error } = reduce(lag(0.8), { tolerance: 0.01 });
    expect(model).toMatchObject({ kind: 'state-space', sampleTime: 0 });
    expect(error.relative).toBeLessThanOrEqual(0.01);
  });

  it('has an H2 norm if it falls faster than 1/√ω', () => {
    // The square of that of 1/(s^α + 1) is −cot(απ/2) / (α sin(π/α)).
    const exact = Math.sqrt(-1 / (Math.tan(0.3 * Math.PI) * 0.6 * Math.sin(Math.PI / 0.6)));
    expect(modelNorms(lag(0.6)).h2).toBeCloseTo(exact, 6);
    expect(modelNorms(lag(0.5)).h2).toBe(Infinity);
  });
});

it('lengthens the impulse response where that limits the error', () => {
  const system = fractionalStateSpace({ A, B: [[1], [0.5]], C: [[1, -0.3]], alpha: [0.3, 0.4] });
  const [brief, full] = (['low', undefined] as const).map((effort) => reduce(system, { order: 10, effort }));
  expect(full.details.length).toBe(1e5);
  expect(full.error.absolute).toBeLessThan(0.7 * brief.error.absolute);
});
