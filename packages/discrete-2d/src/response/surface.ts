// A response on the torus, whatever it comes from: a model, a filter of several passes, or their difference.
import {
  type Complex,
  ComplexMatrix,
  DenseMatrix,
  eigenvalues,
  frobeniusNorm,
  maxNorm,
  spectralNorm,
  zeros,
} from '@mor/linalg';
import type { Pair, Roesser } from '../model/roesser.js';
import { blockOf, roesserResponse } from './frequency-response.js';
import { frequencyGrid, largestModulus } from './grid.js';

/** A transfer function of two frequencies, of a system with real coefficients. */
export interface Surface {
  readonly outputs: number;
  readonly inputs: number;
  /** The poles of each direction, which place the grid. */
  readonly poles: Pair<readonly Complex[]>;
  /** The values on a grid, laid out as by `roesserResponse`. */
  at(omega1: readonly number[], omega2: readonly number[]): ComplexMatrix;
}

/** The largest gain that was found, and where. */
export interface SupNorm {
  readonly value: number;
  /** (ω₁, ω₂) in rad/sample. */
  readonly frequency: Pair;
}

/** The surface of a model. */
export function modelSurface(model: Roesser): Surface {
  const { outputs, inputs } = model;
  const poles = [eigenvalues(model.A1), eigenvalues(model.A4)] as const;
  return { outputs, inputs, poles, at: (omega1, omega2) => roesserResponse(model, omega1, omega2) };
}

/** F − G. */
export function differenceSurface(F: Surface, G: Surface): Surface {
  return { ...F, poles: allPoles(F, G), at: (...grid) => F.at(...grid).minus(G.at(...grid)) };
}

/** F G at every point. A factor with one input and output scales the other, whatever its size. */
export function productSurface(F: Surface, G: Surface): Surface {
  const isScalar = ({ outputs, inputs }: Surface): boolean => outputs === 1 && inputs === 1;
  if (isScalar(F) && !isScalar(G)) return productSurface(G, F);
  const { outputs } = F;
  const inputs = isScalar(G) ? F.inputs : G.inputs;
  const at: Surface['at'] = (omega1, omega2) => {
    const [left, right] = [F.at(omega1, omega2), G.at(omega1, omega2)];
    const product = new ComplexMatrix(zeros(omega1.length * outputs, omega2.length * inputs));
    for (let j = 0; j < product.columns; j++) {
      const l = Math.floor(j / inputs);
      for (let i = 0; i < product.rows; i++) {
        const k = Math.floor(i / outputs);
        let [re, im] = [0, 0];
        for (let inner = 0; inner < G.outputs; inner++) {
          const a = left.get(i, isScalar(G) ? j : l * F.inputs + inner);
          const b = right.get(k * G.outputs + inner, isScalar(G) ? l : j);
          re += a.re * b.re - a.im * b.im;
          im += a.re * b.im + a.im * b.re;
        }
        product.set(i, j, { re, im });
      }
    }
    return product;
  };
  return { outputs, inputs, poles: allPoles(F, G), at };
}

/**
 * The largest gain, from below: a grid over [0, π] x [−π, π], then ever finer ones round its highest peaks.
 * The search ends early, at a lower figure, once the grid alone shows more than `enough`.
 */
export function supNorm(surface: Surface, enough: number = Infinity): SupNorm {
  const [omega1, half] = surface.poles.map(frequencyGrid);
  const omega2 = [
    ...half
      .slice(1)
      .reverse()
      .map((omega) => -omega),
    ...half,
  ];
  const gains = gainsOf(surface, omega1, omega2);
  const starts = localPeaks(gains).map(([k, l]) => ({
    peak: { value: gains.get(k, l), frequency: [omega1[k], omega2[l]] } satisfies SupNorm,
    reach: [spacing(omega1, k), spacing(omega2, l)] satisfies Pair,
  }));
  let best: SupNorm = starts[0].peak;
  if (best.value > enough) return best;
  for (const { peak, reach } of starts.filter((start) => start.peak.value > 0.7 * best.value)) {
    const climbed = climb(surface, peak, reach);
    if (climbed.value > best.value) best = climbed;
  }
  return best;
}

/** The H2 norm, by the trapezoid rule, whose error falls like the spectral radius to the number of points. */
export function h2Norm(surface: Surface): number {
  const [omega1, omega2] = surface.poles.map((poles) => {
    const count = Math.min(1024, poles.length + Math.ceil(24 / (1 - largestModulus(poles))) + 32);
    return Array.from({ length: count }, (_, k) => (2 * Math.PI * k) / count);
  });
  const { re, im } = surface.at(omega1, omega2);
  return Math.hypot(frobeniusNorm(re), frobeniusNorm(im)) / Math.sqrt(omega1.length * omega2.length);
}

function climb(surface: Surface, start: SupNorm, [reach1, reach2]: Pair): SupNorm {
  const offsets = [-1, -0.75, -0.5, -0.25, 0, 0.25, 0.5, 0.75, 1];
  let best = start;
  for (let step = 0, size = 1; step < 40 && size > 1e-4; step++) {
    const [omega1, omega2] = [reach1, reach2].map((reach, axis) =>
      offsets.map((offset) => best.frequency[axis] + offset * size * reach),
    );
    const gains = gainsOf(surface, omega1, omega2);
    const [k, l] = gains.maxIndex();
    // A best point on the rim lies on a ridge: follow it before looking closer.
    const moves =
      gains.get(k, l) > best.value * (1 + 1e-9) && [k, l].some((at) => Math.abs(offsets[at]) === 1);
    if (gains.get(k, l) > best.value) best = { value: gains.get(k, l), frequency: [omega1[k], omega2[l]] };
    if (!moves) size /= 3;
  }
  return best;
}

function gainsOf(surface: Surface, omega1: readonly number[], omega2: readonly number[]): DenseMatrix {
  const { outputs, inputs } = surface;
  const values = surface.at(omega1, omega2);
  if (Math.min(outputs, inputs) > 2) {
    return DenseMatrix.generate(omega1.length, omega2.length, (k, l) =>
      spectralNorm(blockOf(values, k, l, outputs, inputs)),
    );
  }
  if (inputs <= 2) return narrowGains(values, outputs, inputs);
  return narrowGains(values.transpose(), inputs, outputs).transpose();
}

/** The spectral norms of blocks with one or two columns, from their Gram matrices. A grid has thousands. */
function narrowGains({ re, im }: ComplexMatrix, rows: number, columns: number): DenseMatrix {
  const unit = Math.max(maxNorm(re), maxNorm(im)) || 1;
  return DenseMatrix.generate(re.rows / rows, re.columns / columns, (k, l) => {
    let [first, second, crossRe, crossIm] = [0, 0, 0, 0];
    for (let at = k * rows + l * columns * re.rows, end = at + rows; at < end; at++) {
      const [aRe, aIm] = [re.data[at] / unit, im.data[at] / unit];
      first += aRe * aRe + aIm * aIm;
      if (columns === 1) continue;
      const [bRe, bIm] = [re.data[at + re.rows] / unit, im.data[at + re.rows] / unit];
      second += bRe * bRe + bIm * bIm;
      crossRe += aRe * bRe + aIm * bIm;
      crossIm += aRe * bIm - aIm * bRe;
    }
    const spread = Math.sqrt((first - second) ** 2 / 4 + crossRe * crossRe + crossIm * crossIm);
    return unit * Math.sqrt((first + second) / 2 + spread);
  });
}

/** The highest few entries that no neighbour exceeds. */
function localPeaks(gains: DenseMatrix): Pair[] {
  const peaks: Pair[] = [];
  for (let l = 0; l < gains.columns; l++) {
    for (let k = 0; k < gains.rows; k++) {
      let highest = 0;
      for (let j = Math.max(0, l - 1); j <= Math.min(gains.columns - 1, l + 1); j++)
        for (let i = Math.max(0, k - 1); i <= Math.min(gains.rows - 1, k + 1); i++)
          highest = Math.max(highest, gains.get(i, j));
      if (gains.get(k, l) === highest) peaks.push([k, l]);
    }
  }
  return peaks.sort((a, b) => gains.get(...b) - gains.get(...a)).slice(0, 8);
}

function spacing(grid: readonly number[], k: number): number {
  return Math.max(grid[k] - (grid[k - 1] ?? grid[k]), (grid[k + 1] ?? grid[k]) - grid[k]);
}

function allPoles(F: Surface, G: Surface): Surface['poles'] {
  return [F.poles[0].concat(G.poles[0]), F.poles[1].concat(G.poles[1])];
}
