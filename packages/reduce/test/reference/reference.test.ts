// The reference against closed forms, and on models that lack what it is to detect.
import { roesser } from '@mor/discrete-2d';
import { fractionalStateSpace } from '@mor/fractional';
import { bilinearModel } from '@mor/h2opt/bilinear';
import { quadraticModel } from '@mor/h2opt/quadratic';
import { stateSpace, transferFunction } from '@mor/lti';
import { expect, it } from 'vitest';
import { imageKernel, type Model } from '../../src/index.js';
import { distance, type Measure } from './distance.js';
import { isStable } from './stability.js';

const firstOrder = (pole: number) => ({ A: [[pole]], B: [[1]], C: [[1]] });
const lag = stateSpace(firstOrder(-1));
const sampledLag = stateSpace({ ...firstOrder(0.5), sampleTime: 1 });
const oscillator = (damping: number) => transferFunction({ numerator: [1], denominator: [1, damping, 2] });
const fractional = (pole: number) => fractionalStateSpace({ ...firstOrder(pole), alpha: 0.5 });
/** With no coupling, 1/(z₁ − 0.5) · 1/(z₂ − 0.5). */
const planar = (coupling: number) =>
  roesser({
    A1: [[0.5]],
    A2: [[1]],
    A3: [[coupling]],
    A4: [[0.5]],
    B1: [[0]],
    B2: [[1]],
    C1: [[1]],
    C2: [[0]],
  });

const [h2, hinf] = [{ norm: 'h2' }, { norm: 'hinf' }] as const;

it.each<[string, Model, Measure, number]>([
  ['a lag', lag, h2, Math.sqrt(1 / 2)],
  ['a lag in a band', lag, { ...h2, band: [0, 1] }, 1 / 2],
  ['a lag in a window', lag, { ...h2, window: [1, 2] }, Math.sqrt((Math.exp(-2) - Math.exp(-4)) / 2)],
  ['a weighted lag', lag, { ...h2, inputWeight: lag }, 1 / 2],
  ['a sharp resonance', oscillator(1e-6), hinf, 1e6 / Math.SQRT2],
  ['a sampled lag', sampledLag, h2, Math.sqrt(4 / 3)],
  ['a sampled lag in a window', sampledLag, { ...h2, window: [1, 3] }, Math.hypot(1 / 2, 1 / 4)],
  ['a fractional lag', fractional(-0.25), hinf, 4],
  ['a bilinear model', bilinearModel({ ...firstOrder(-1), N: [[[0.5]]] }), h2, Math.sqrt(1 / 1.75)],
  ['a quadratic output', quadraticModel({ ...firstOrder(-1), M: [[[3]]] }), h2, Math.sqrt(1 / 2 + 9 / 4)],
  ['a Roesser model', planar(0), h2, 4 / 3],
  ['the peak of a Roesser model', planar(0), hinf, 4],
  ['a kernel', imageKernel([[1, -2, 2]]), h2, 3],
])('gives the norm of %s', (_, model, measure, expected) => {
  expect(distance(model, undefined, measure) / expected).toBeCloseTo(1, 8);
});

it.each<[string, Model, Model]>([
  ['an oscillator', oscillator(1e-6), oscillator(-1e-6)],
  ['a sampled model', sampledLag, stateSpace({ ...firstOrder(-1.000001), sampleTime: 1 })],
  ['a slow fractional model', fractional(-0.01), fractional(0.01)],
  ['a fast fractional model', fractional(-1.41), fractional(-1.42)],
  ['a Roesser model', planar(0.24), planar(0.26)],
])('tells on which side of the stability boundary %s lies', (_, stable, unstable) => {
  expect([isStable(stable), isStable(unstable)]).toEqual([true, false]);
});
