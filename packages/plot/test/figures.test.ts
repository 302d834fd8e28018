import { Complex, SparseMatrix } from '@mor/linalg';
import {
  discretize,
  parallel,
  peakGain,
  stateSpace,
  staticGain,
  transferFunction,
  zeroPoleGain,
} from '@mor/lti';
import { describe, expect, it } from 'vitest';
import {
  bodeFigure,
  errorFigure,
  type Figure,
  imageFigure,
  lineFigure,
  poleFigure,
  sampleResponses,
  singularValueFigure,
  stepFigure,
} from '../src/index.js';

const lag = (pole: number) => transferFunction({ numerator: [pole], denominator: [1, pole] });
const mode = (frequency: number, damping: number) =>
  transferFunction({
    numerator: [frequency ** 2],
    denominator: [1, 2 * damping * frequency, frequency ** 2],
  });
const marksOf = (figure: Figure, panel = 0, stack = 0) => figure.stacks[stack].panels[panel].marks;

function curve(figure: Figure, name: string, panel = 0, stack = 0): { x: number[]; y: number[] } {
  const mark = marksOf(figure, panel, stack).find((candidate) => candidate.name === name);
  if (!mark || !('x' in mark)) throw new Error(`No curve ${name}`);
  return { x: mark.x.map((x) => x ?? NaN), y: mark.y.map((y) => y ?? NaN) };
}

function expectCurve({ x, y }: { x: number[]; y: number[] }, exact: (x: number) => number): void {
  expect(x.length).toBeGreaterThan(1);
  expect(Math.max(...x.map((at, k) => Math.abs(y[k] - exact(at))))).toBeLessThan(1e-8);
}

describe('a Bode plot', () => {
  it('shows the magnitude and the unwrapped phase', () => {
    const figure = bodeFigure(
      { chain: zeroPoleGain({ poles: [-1, -1, -1, -1, -1] }) },
      { range: [0.01, 30] },
    );
    expectCurve(curve(figure, 'chain'), (w) => -50 * Math.log10(1 + w * w));
    expectCurve(curve(figure, 'chain', 1), (w) => (-900 * Math.atan(w)) / Math.PI);
  });

  it('reaches the top of a very sharp peak and the bottom of a notch', () => {
    const system = parallel(mode(3.217, 1e-6), mode(40, 1e-3));
    const { y } = curve(bodeFigure({ system }), 'system');
    expect(Math.max(...y)).toBeCloseTo(20 * Math.log10(peakGain(system).gain), 3);
    const notch = transferFunction({ numerator: [1, 0.002, 7], denominator: [1, 6, 9] });
    expect(Math.min(...curve(bodeFigure({ notch }), 'notch').y)).toBeLessThan(20 * Math.log10(0.002 / 6) + 6);
  });

  it('covers the band, and ends at the Nyquist frequency', () => {
    const figure = bodeFigure({ slow: lag(1) }, { band: [1e3, Infinity] });
    expect(marksOf(figure)[0]).toMatchObject({ type: 'shade', from: 1e3, to: null });
    expect(curve(figure, 'slow').x.at(-1)).toBeGreaterThan(1e3);
    expect(
      curve(bodeFigure({ slow: lag(1), sampled: discretize(lag(1), { sampleTime: 0.5 }) }), 'slow').x.at(-1),
    ).toBe(2 * Math.PI);
  });

  it('evaluates models where a sampled response is known', () => {
    const frequencies = [0.1, 1, 10];
    const half = { frequencies, values: frequencies.map((w) => Complex.polar(w ** -0.5, -Math.PI / 4)) };
    const figure = bodeFigure({ half, lag: lag(1) });
    expectCurve(curve(figure, 'half', 1), () => -45);
    expect(curve(figure, 'lag').x).toEqual(frequencies);
  });

  it('lays out channels like the transfer matrix, and keeps the strongest of many', () => {
    const figure = bodeFigure({
      gain: staticGain([
        [1, 10, 100],
        [1e3, 1e4, 1e5],
      ]),
    });
    expect([figure.columns, figure.stacks[3].title]).toEqual([3, 'Input 1 to output 2']);
    expectCurve(curve(figure, 'gain', 0, 3), () => 60);
    const many = bodeFigure({
      gain: staticGain([
        [1, 1, 1, 1, 1, 1],
        [2, 2, 2, 2, 2, 2],
      ]),
    });
    expect(many.stacks.map(({ title }) => title?.at(-1)).join('')).toBe('222222');
    expect(many.note).toMatch(/6 strongest of 12/);
  });

  it('finds a sharp peak of a large sparse model that the small one lacks', () => {
    const indices = Array.from({ length: 2500 }, (_, i) => i);
    const A = SparseMatrix.fromTriplets(2500, 2500, {
      rowIndices: [...indices, 0, 1],
      columnIndices: [...indices, 1, 0],
      values: [...indices.map((i) => (i < 2 ? -1e-3 : -i)), 7.3, -7.3],
    });
    const large = stateSpace({ A, B: indices.map(() => [1]), C: [indices.map(() => 1)] });
    const { frequencies, values } = sampleResponses({ large, small: lag(5) }).large;
    expect(frequencies.length).toBeLessThan(500);
    expect(Math.max(...values.map((value) => Complex.abs(value.get(0, 0))))).toBeGreaterThan(1000);
  });
});

it('draws the error and its bound in decibels', () => {
  const figure = errorFigure({ full: parallel(lag(1), lag(50)), reduced: lag(1) }, { errorBound: 10 });
  expectCurve(curve(figure, 'error of reduced'), (w) => -10 * Math.log10(1 + (w / 50) ** 2));
  expect(marksOf(figure)[0]).toMatchObject({ type: 'rule', axis: 'y', at: 20 });
});

describe('a step response', () => {
  it('runs until it has settled, whatever a hidden slow pole does', () => {
    const system = stateSpace({
      A: [
        [-2, 0],
        [0, -1e-3],
      ],
      B: [[2], [0]],
      C: [[1, 1]],
    });
    const response = curve(stepFigure({ system }), 'system');
    expectCurve(response, (t) => 1 - Math.exp(-2 * t));
    expect(response.x.at(-1)).toSatisfy((end: number) => end > 1.9 && end < 6);
  });

  it('resolves a lightly damped oscillation', () => {
    const { x } = curve(stepFigure({ ringing: mode(100, 1e-4) }), 'ringing');
    expect(x[1] - x[0]).toBeLessThan((2 * Math.PI) / 100 / 8);
  });

  it('keeps the first model readable beside one that overflows', () => {
    expect(
      stepFigure({ full: lag(0.01), reduced: lag(-50) }).stacks[0].panels[0].y.range?.[1],
    ).toBeLessThanOrEqual(3);
  });
});

it('parts singular values at the order', () => {
  const figure = singularValueFigure(Float64Array.of(4, 2, 1), { order: 2 });
  expect([curve(figure, 'kept'), curve(figure, 'dropped')]).toEqual([
    { x: [1, 2], y: [4, 2] },
    { x: [3], y: [1] },
  ]);
});

it('draws poles with the boundary of their time domain, or a given one', () => {
  expect(marksOf(poleFigure({ lag: lag(3) }))).toMatchObject([
    { type: 'rule', axis: 'x', at: 0 },
    { x: [-3], y: [0] },
  ]);
  const { x, y } = curve(
    poleFigure({ sampled: discretize(lag(3), { sampleTime: 1 }) }),
    'stability boundary',
  );
  expectCurve({ x, y: x.map((re, k) => Math.hypot(re, y[k])) }, () => 1);
  const contour = [Complex.of(0), Complex.of(-2, 1)];
  expect(curve(poleFigure({ given: [Complex.of(-1)] }, { contour }), 'stability boundary')).toEqual({
    x: [0, -2],
    y: [0, 1],
  });
});

it('thins a long curve without losing a spike', () => {
  const y = new Float64Array(1e6);
  [y[123_457], y[900_001]] = [5, -7];
  const thinned = curve(lineFigure({ series: { y } }), 'y');
  expect(thinned.x.length).toBeLessThan(3000);
  expect(thinned.x.filter((_, k) => thinned.y[k] !== 0)).toEqual([123_457, 900_001]);
});

it('puts images on one scale, row by row', () => {
  const figure = imageFigure({
    matrix: [
      [0, 1],
      [2, 3],
    ],
    pixels: { width: 2, height: 1, data: [5, 0] },
  });
  expect([0, 1].map((k) => marksOf(figure, 0, k)[0])).toMatchObject([
    { range: [0, 5], levels: [0, 51, 102, 153] },
    { levels: [255, 0] },
  ]);
});

it('makes figures that survive JSON', () => {
  const models = { full: mode(1, 0.1), zero: staticGain(0) };
  const figures = [
    bodeFigure(models, { band: [0, Infinity] }),
    errorFigure(models),
    stepFigure(models),
    poleFigure(models),
    lineFigure({ series: { y: [NaN, -0, Infinity] } }),
  ];
  expect(JSON.parse(JSON.stringify(figures))).toEqual(figures);
});

it.each<[() => unknown, RegExp]>([
  [() => bodeFigure(lag(1) as never), /by name/],
  [() => bodeFigure({ result: { model: lag(1) } as never }), /"result" must be a state-space model/],
  [() => bodeFigure({ one: lag(1), two: staticGain([[1, 2]]) }), /"one" is 1 x 1 and "two" is 1 x 2/],
  [() => stepFigure({ one: lag(1) }, { channels: [{ input: 1, output: 0 }] }), /counted from 0/],
  [() => errorFigure({ one: lag(1) }), /two or more/],
  [() => lineFigure({ x: [1, 2], series: { y: [1] } }), /"y" needs one number for each of the 2/],
])('names a mistake (%#)', (make, message) => expect(make).toThrow(message));
