import { DenseMatrix, maxNorm, seededRandom, subtract } from '@mor/linalg';
import { describe, expect, it } from 'vitest';
import * as twoD from '../src/index.js';
import { expectRefusal, gaussian, OMEGA1, OMEGA2, randomModel } from './support.js';

const { filterImage, kernelFilter, reduceKernel } = twoD;
const BORDERS = ['zero', 'replicate', 'reflect', 'wrap'] as const;
const image = seededRandom(1).matrix(21, 13);

function filtered(
  filter: twoD.ImageFilter | twoD.Roesser,
  pixels: DenseMatrix,
  border?: twoD.Border,
): DenseMatrix {
  const { columns: width, rows: height } = pixels;
  return new DenseMatrix(
    width,
    height,
    filterImage(filter, { data: pixels.transpose().data, width, height }, { border }).data,
  ).transpose();
}

/** Direct convolution, or correlation for the direction +1. */
function direct(
  kernel: DenseMatrix,
  pixels: DenseMatrix,
  [c1, c2]: twoD.Pair,
  border: twoD.Border,
  direction = -1,
): DenseMatrix {
  const inside = (at: number, size: number): number => {
    if ((at >= 0 && at < size) || border === 'zero') return at;
    if (border === 'replicate') return at < 0 ? 0 : size - 1;
    if (border === 'wrap') return inside(at < 0 ? at + size : at - size, size);
    return inside(at < 0 ? -1 - at : 2 * size - 1 - at, size);
  };
  const rows = pixels.to2DArray();
  return DenseMatrix.generate(pixels.rows, pixels.columns, (i, j) =>
    kernel.data.reduce((sum, tap, at) => {
      const [k, l] = [(at % kernel.rows) - c1, Math.floor(at / kernel.rows) - c2];
      return (
        sum +
        tap * (rows[inside(i + direction * k, pixels.rows)]?.[inside(j + direction * l, pixels.columns)] ?? 0)
      );
    }, 0),
  );
}

describe('the exact filter of a kernel', () => {
  const random = seededRandom(2).matrix(4, 6);
  const sobel = DenseMatrix.from([
    [1, 0, -1],
    [2, 0, -2],
    [1, 0, -1],
  ]);
  const cases: [DenseMatrix, twoD.Pair][] = [
    [random, [1, 2]],
    [random, [0, 5]],
    [random, [3, 0]],
    [sobel, [1, 1]],
    [random.slice(0, 1), [0, 3]],
    [gaussian(31, 6), [15, 15]],
  ];

  it.each(BORDERS)('equals direct convolution and correlation with the border %s', (border) => {
    for (const [kernel, origin] of cases) {
      for (const [quadrants, correlate] of [
        [true, false],
        [false, false],
        [true, true],
      ]) {
        const got = filtered(kernelFilter(kernel, { origin, quadrants, correlate }), image, border);
        expect(
          maxNorm(subtract(got, direct(kernel, image, origin, border, correlate ? 1 : -1))),
        ).toBeLessThan(1e-12);
      }
    }
  });

  it('equals it on an image of several strips', () => {
    for (const pixels of [seededRandom(7).matrix(600, 3), seededRandom(8).matrix(2, 515)])
      expect(
        maxNorm(subtract(filtered(kernelFilter(random), pixels), direct(random, pixels, [1, 2], 'zero'))),
      ).toBeLessThan(1e-12);
  });

  it('shares one model between mirrored quadrants', () => {
    expect([sobel, gaussian(9, 2), random].map((kernel) => kernelFilter(kernel).parts.length)).toEqual([
      1, 1, 4,
    ]);
  });

  it('has the same response whole and in quadrants', () => {
    const [whole, split] = [false, true].map((quadrants) =>
      twoD.filterResponse(kernelFilter(random, { quadrants }), OMEGA1, OMEGA2),
    );
    expect(maxNorm(whole.minus(split).magnitude())).toBeLessThan(1e-12);
  });
});

it('runs any stable Roesser model as the simulation does', () => {
  for (const model of [
    randomModel(3),
    twoD.exchangeDirections(randomModel(4)),
    randomModel(5, [2, 3], [1, 1], 0.1),
  ])
    expect(
      maxNorm(subtract(filtered(model, image), twoD.simulateRoesser(model, image).outputs[0])),
    ).toBeLessThan(1e-11);
});

describe('a reduced kernel', () => {
  const kernel = gaussian(63, 10);
  const blur = reduceKernel(kernel, { tolerance: 0.005 });

  it('meets its tolerance at less than the cost of separable convolution', () => {
    expect([blur.stable, blur.warnings, blur.cost.direct, blur.cost.separable]).toEqual([
      true,
      [],
      3969,
      126,
    ]);
    expect(blur.cost.recursive).toBeLessThan(126);
    expect(blur.error.relative).toBeLessThan(0.005);
    // With a wrapped border the filter multiplies the spectrum, so the sup error bounds the error's energy.
    const error = subtract(filtered(blur.model, image, 'wrap'), direct(kernel, image, [31, 31], 'wrap'));
    expect(error.norm()).toBeLessThan(blur.error.absolute * image.norm());
  });

  it('has zero phase and keeps a constant image', () => {
    expect(maxNorm(twoD.filterResponse(blur.model, OMEGA1, OMEGA2).im)).toBeLessThan(1e-14);
    for (const border of BORDERS.slice(1))
      expect(maxNorm(filtered(blur.model, new DenseMatrix(9, 5).fill(7), border).sub(7))).toBeLessThan(1e-9);
  });

  it('is far more accurate in quadrants than whole, and warns of what the whole loses', () => {
    const [split, whole] = [true, false].map((quadrants) =>
      reduceKernel(gaussian(31, 5), { order: 3, quadrants, keepBrightness: false }),
    );
    expect(split.error.absolute).toBeLessThan(0.002);
    expect(whole.error.absolute).toBeCloseTo(0.118, 3);
    expect(whole.warnings).toEqual(
      expect.arrayContaining([
        expect.stringMatching(/linear phase/),
        expect.stringMatching(/brightness changes/),
      ]),
    );
  });

  it('respects the bound of the separable method for a kernel with no symmetry', () => {
    const tilted = DenseMatrix.generate(11, 9, (i, j) =>
      Math.exp(-((i - 5) ** 2 + (i - 5) * (j - 4) + (j - 4) ** 2) / 9),
    );
    const { error, errorBound, brightness } = reduceKernel(tilted, { order: [3, 2], method: 'separable' });
    expect(error.absolute).toBeLessThan(errorBound ?? 0);
    expect(brightness.reduced).toBeCloseTo(tilted.sum(), 10);
  });

  it('keeps the brightness of a Gaussian that is cut off hard, more accurately than by residualising', () => {
    const cut = gaussian(31, 10);
    const [chosen, residualized] = ([undefined, 'residualize'] as const).map((technique) =>
      reduceKernel(cut, { order: 6, technique }),
    );
    expect(chosen.brightness.reduced / cut.sum()).toBeCloseTo(1, 12);
    expect(chosen.error.absolute).toBeLessThan(0.8 * residualized.error.absolute);
  });

  it('keeps the zero sum of a signed kernel with any technique', () => {
    const signed = seededRandom(4).matrix(6, 9);
    signed.sub(signed.mean());
    for (const technique of ['truncate', 'residualize', 'hankel'] as const) {
      const { brightness } = reduceKernel(signed, { order: 2, technique, keepBrightness: true });
      expect(brightness.reduced).toBeCloseTo(0, 10);
    }
  });

  it('says when it does not pay', () => {
    const { order, warnings, error } = reduceKernel(gaussian(3, 1), { order: 4 });
    expect([order, warnings]).toEqual([
      [1, 1],
      [
        expect.stringMatching(/already reproduces/),
        expect.stringMatching(/does not pay.*against 6 for separable/),
      ],
    ]);
    expect(error.absolute).toBeLessThan(1e-14);
  });
});

describe('pixel arrays', () => {
  const triple = kernelFilter([[2.6]]);

  it('rounds and clamps the colours of RGBA data, copies alpha and leaves the input alone', () => {
    const data = Uint8ClampedArray.of(1, 100, 50, 40, 2, 0, 99, 255);
    expect(filterImage(triple, { data, width: 2, height: 1 }).data).toEqual(
      Uint8ClampedArray.of(3, 255, 130, 40, 5, 0, 255, 255),
    );
    expect(data[0]).toBe(1);
    expect(
      filterImage(triple, { data, width: 2, height: 1 }, { filterAlpha: true, output: new Float32Array(8) })
        .data[3],
    ).toBe(104);
  });

  it('clamps other integers, and works in place', () => {
    const data = Int8Array.of(-100, 10, 100);
    filterImage(triple, { data, width: 1, height: 3 }, { output: data });
    expect(data).toEqual(Int8Array.of(-128, 26, 127));
  });

  it('refuses bad input by name', () => {
    expectRefusal(
      () => filterImage(triple, { data: new Float32Array(7), width: 2, height: 2 }),
      'dimension-mismatch',
      /7 values/,
    );
    expectRefusal(
      () => filterImage(triple, { data: Float32Array.of(0, 0, NaN, 0), width: 2, height: 2 }),
      'not-finite',
      /row 2, column 1/,
    );
    expectRefusal(
      () => filtered(randomModel(6, [1, 1], [2, 1]), image),
      'unsupported',
      /one input and one output/,
    );
    expectRefusal(() => kernelFilter([[1, 2]], { origin: [1, 0] }), 'invalid-argument', /origin/);
  });
});
