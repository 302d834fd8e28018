import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import {
  columnVector,
  convolutionOperator,
  convolve,
  DenseMatrix,
  fft,
  hankelOperator,
  inverseFft,
  type MatrixOperator,
  type MatrixSequence,
  seededRandom,
  seriesReciprocal,
} from '../../src/index.js';

const random = seededRandom(1);
const noise = (length: number): Float64Array => random.matrix(length, 1).data;
const distance = (a: Float64Array, b: ArrayLike<number>): number =>
  a.length === b.length
    ? a.reduce((worst, value, i) => Math.max(worst, Math.abs(value - b[i])), 0)
    : Infinity;

describe('fft', () => {
  it.each([1, 2, 4, 8, 32, 2048, 4096, 65536])('is the Fourier sum of %i points, and inverts', (size) => {
    const [re, im] = [noise(size), noise(size)];
    const X = fft(re, im);
    for (const k of [0, 1 % size, size >> 1, Math.floor(0.7 * size), size - 1]) {
      const angle = (n: number): number => (2 * Math.PI * ((k * n) % size)) / size;
      expect(X.re[k]).toBeCloseTo(
        re.reduce((sum, x, n) => sum + x * Math.cos(angle(n)) + im[n] * Math.sin(angle(n)), 0),
        10,
      );
      expect(X.im[k]).toBeCloseTo(
        re.reduce((sum, x, n) => sum - x * Math.sin(angle(n)) + im[n] * Math.cos(angle(n)), 0),
        10,
      );
    }
    const back = inverseFft(X.re, X.im);
    expect(Math.max(distance(back.re, re), distance(back.im, im))).toBeLessThan(2e-14);
  });

  it('names the length to pad to', () => {
    expect(() => fft(noise(100))).toThrow(/Pad with zeros to 128/);
  });
});

describe('convolve', () => {
  it('equals the plain sum for any lengths', () => {
    fc.assert(
      fc.property(fc.nat(200), fc.nat(200), fc.option(fc.nat(500), { nil: undefined }), (m, n, length) => {
        const [a, b] = [noise(m), noise(n)];
        const expected = Array.from({ length: length ?? (m && n && m + n - 1) }, (_, k) =>
          a.reduce((sum, x, j) => sum + x * (b[k - j] ?? 0), 0),
        );
        expect(distance(convolve(a, b, length), expected)).toBeLessThan(1e-12);
      }),
      { seed: 1 },
    );
  });

  it('inverts a power series', () => {
    const a = Float64Array.from({ length: 300 }, (_, j) => (j === 0 ? 2 : -1 / (j + 1) ** 2));
    const unit = new Float64Array(1000).fill(1, 0, 1);
    expect(distance(convolve(a, seriesReciprocal(a, 1000), 1000), unit)).toBeLessThan(1e-14);
    expect(() => seriesReciprocal([0, 1], 4)).toThrow(/constant term/);
  });
});

describe('structured operators', () => {
  function expectBlocks(
    operator: MatrixOperator,
    { rows, columns, data }: MatrixSequence,
    index: (i: number, j: number) => number,
  ): void {
    const dense = DenseMatrix.generate(operator.rows, operator.columns, (i, j) => {
      const k = index(Math.floor(i / rows), Math.floor(j / columns));
      return data[(i % rows) + rows * ((j % columns) + columns * k)] ?? 0;
    });
    const [x, y] = [noise(operator.columns), noise(operator.rows)];
    expect(distance(operator.apply(x), dense.mmul(columnVector(x)).data)).toBeLessThan(1e-12);
    expect(distance(operator.applyTransposed(y), dense.transpose().mmul(columnVector(y)).data)).toBeLessThan(
      1e-12,
    );
  }

  it('apply the block Hankel and Toeplitz matrices and their transposes', () => {
    const channels = fc.integer({ min: 1, max: 3 });
    const samples = fc.integer({ min: 1, max: 40 });
    fc.assert(
      fc.property(channels, channels, samples, samples, samples, (rows, columns, length, height, width) => {
        const sequence = { rows, columns, data: noise(rows * columns * length) };
        expectBlocks(hankelOperator(sequence, height, width), sequence, (i, j) => i + j);
        expectBlocks(convolutionOperator(sequence, width, height), sequence, (i, j) => i - j);
      }),
      { seed: 2 },
    );
  });
});
