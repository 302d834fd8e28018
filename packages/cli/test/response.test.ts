import { readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { workspace } from './support.js';

const { mor, json, write, path } = workspace();
write('plant.json', { A: [[-1]], B: [[1, 2]], C: [[1], [10], [100]] });

describe('mor response', () => {
  it('prints JSON by frequency, output and input', async () => {
    const { frequencies, re, im, errors } = await json('response ~/plant.json --frequencies 0,1');
    expect(frequencies).toEqual([0, 1]);
    expect(re[0]).toEqual([
      [1, 2],
      [10, 20],
      [100, 200],
    ]);
    expect([re[1][2], im[1][2]]).toEqual([
      [50, 100],
      [-50, -100],
    ]);
    expect(Math.max(...errors)).toBeLessThan(1e-12);
  });

  it('takes hertz and bands, and writes a table or CSV', async () => {
    expect((await mor('response ~/plant.json --frequencies 1')).stdout).toMatch(
      /^1 +y2_u1 +5 +-5 +7\.07\d+ +-45\.0000/m,
    );
    await json('response ~/plant.json --band 1:100Hz --count 3 -o ~/response.csv');
    const [head, ...rows] = readFileSync(path('response.csv'), 'utf8').trim().split(/\r?\n/);
    expect(head).toMatch(/^frequency,re_y1_u1,im_y1_u1,re_y1_u2,.*,error$/);
    expect(rows.map((row) => parseFloat(row) / (2 * Math.PI))).toEqual(
      [1, 10, 100].map((hertz) => expect.closeTo(hertz, 10)),
    );
  });

  it.each(['--frequencies 1,x', '--frequencies 1 --band 1:2', '--frequencies inf'])(
    'refuses %s',
    async (flags) => {
      expect((await mor(`response ~/plant.json ${flags}`)).code).toBe(2);
    },
  );
});

it('an undecided verdict is in the text, a warning and the JSON', async () => {
  write('edge.json', {
    A: [
      [-1, 1],
      [1, -1 - Number.EPSILON],
    ],
    B: [[1], [0]],
    C: [[1, 0]],
    Ts: 0,
  });
  expect((await mor('info ~/edge.json')).stdout).toMatch(/Stable +undecided\. Rounding/);
  expect(await json('info ~/edge.json')).toMatchObject({
    verdict: 'undecided',
    stable: false,
    exact: false,
    warnings: [expect.stringMatching(/undecided/)],
  });
});
