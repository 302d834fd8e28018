import { describe, expect, it } from 'vitest';
import { decodeModel } from '../src/index.js';

const read = (content: object): ReturnType<typeof decodeModel> =>
  decodeModel(new TextEncoder().encode(JSON.stringify(content)));

it('reads num and den as a minimal model', async () => {
  expect((await read({ num: [[1], [1, 0]], den: [1, 3, 2, 0] })).model.states).toBe(3);
  expect((await read({ num: [1, -2], den: [1, -2.5, 1], Ts: 1 })).model.A.get(0, 0)).toBe(0.5);
});

describe('the hint that a model may be discrete', () => {
  const hint = async (content: object): Promise<string> => (await read(content)).warnings.join();

  it.each([[[1, 0, -1]], [[1, -1]], [[1, -1, 1]], [[1, -0.5, -0.5]]])(
    'is not given for the denominator %j',
    async (den) => {
      expect(await hint({ num: [1], den })).toBe('');
    },
  );

  it('claims stability only for poles strictly inside the circle', async () => {
    expect(await hint({ num: [1], den: [1, -1.4, 0.45] })).toMatch(/stable only as a discrete one/);
    expect(await hint({ num: [1], den: [1, -1.9, 0.9] })).toMatch(/look like those of a discrete one/);
  });

  it.each([
    [0.5, /stable only as a discrete one/],
    [1, /look like those of a discrete one/],
    [1.1, /look like those of a discrete one/],
  ])('judges a large model with a pole at %d by its powers', async (pole, expected) => {
    const ones = new Array<number>(501).fill(1);
    const A = ones.map((_, i) => ones.map((_, j) => (i !== j ? 0 : i === 0 ? pole : 0.5)));
    expect(await hint({ A, B: ones.map((one) => [one]), C: [ones] })).toMatch(expected);
  });
});
