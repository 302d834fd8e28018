import { readFileSync } from 'node:fs';
import { PNG } from 'pngjs';
import { describe, expect, it } from 'vitest';
import { diagonal, workspace } from './support.js';

const { path, mor, json, write } = workspace();
const sampled = (response: (t: number) => number): unknown[] =>
  [0, 0.5, 1].map((t) => expect.closeTo(response(t), 10));
const step = sampled((t) => (1 - Math.exp(-2 * t)) / 2);
write('lag.json', diagonal(-2));

describe('simulating over time', () => {
  it('prints a step response as CSV', async () => {
    const [header, ...rows] = (await mor('simulate ~/lag.json --duration 1 --samples 3')).stdout
      .trim()
      .split(/\r?\n/);
    expect(header).toBe('t,y1');
    expect(rows.map((row) => Number(row.split(',')[1]))).toEqual(step);
  });

  it.each(['--impulse', '--input impulse', '--initial-state 1'])('decays after %s', async (drive) => {
    expect(await json(`simulate ~/lag.json ${drive} --duration 1 --samples 3`)).toMatchObject({
      times: [0, 0.5, 1],
      outputs: { y1: sampled((t) => Math.exp(-2 * t)) },
    });
  });

  it.each([
    ['clean', 't,u\n0,1\n0.5,1\n1,1\n', ''],
    ['with decimal commas', '\uFEFFZeit;u\r\n0;1,0\r\n0,5;1,0\r\n\r\n1;1,0\r\n', ''],
    ['in UTF-16', Buffer.from('\uFEFF# log\n0\t1D0\n5D-1\t1D0\n1\t1D0\n', 'utf16le'), ''],
    ['without times', '1\n1\n1\n', '--dt 0.5'],
  ])('follows an input file %s', async (_name, text, flags) => {
    write('u.csv', text);
    await json(`simulate ~/lag.json --input ~/u.csv ${flags} -o ~/y.json`);
    expect(JSON.parse(readFileSync(path('y.json'), 'utf8')).y.flat()).toEqual(step);
  });

  it('asks for the times that a continuous model needs, and keeps the input file', async () => {
    write('bare.csv', '1\n1\n');
    expect(await mor('simulate ~/lag.json -i ~/bare.csv')).toMatchObject({
      code: 1,
      stderr: expect.stringContaining('--dt'),
    });
    expect((await mor('simulate ~/lag.json -i ~/bare.csv --dt 1 -o ~/bare.csv')).code).toBe(1);
  });

  it('counts the first sample of a fractional model', async () => {
    write('sum.json', { ...diagonal(0), alpha: 0.5, Ts: 1 });
    const weights = [0, 1, 0.5, 0.375].map((weight) => expect.closeTo(weight, 12));
    expect((await json('simulate ~/sum.json --impulse --samples 4')).outputs.y1).toEqual(weights);
  });
});

describe('filtering an image', () => {
  write('half.json', {
    kernel: [
      [0, 0, 0],
      [0, 0.5, 0],
      [0, 0, 0],
    ],
  });

  it('takes a matrix', async () => {
    write('image.csv', '2,4,6\n8,10,12\n');
    const { image } = await json('simulate ~/half.json --input ~/image.csv');
    expect(image).toEqual(
      [
        [1, 2, 3],
        [4, 5, 6],
      ].map((row) => row.map((value) => expect.closeTo(value, 12))),
    );
  });

  it('filters each colour of a PNG, and keeps its opacity', async () => {
    const picture = new PNG({ width: 3, height: 2 });
    picture.data.forEach((_, k) => (picture.data[k] = 10 * k));
    write('in.png', PNG.sync.write(picture));
    await json('simulate ~/half.json --input ~/in.png -o ~/out.png');
    const { data, width } = PNG.sync.read(readFileSync(path('out.png')));
    expect([width, [...data]]).toEqual([
      3,
      Array.from(picture.data, (value, k) => (k % 4 === 3 ? value : value / 2)),
    ]);

    write('cut.png', PNG.sync.write(picture).subarray(0, 50));
    expect(await mor('simulate ~/half.json --input ~/cut.png')).toMatchObject({
      code: 1,
      stderr: expect.stringContaining('cut off'),
    });
  });
});
