// A norm over frequency is taken from Schur forms or unrefined solves. It stands where direct solves on the given
// matrices agree with those, at the peaks of the error and of the full model.
import { type ComplexMatrix, spectralNorm } from '@mor/linalg';
import { unlessBreakdown } from '@mor/linalg/internal';
import type { ModelError, NormName } from '@mor/lti';
import { AGREEMENT, magnitudeOf, type QuadratureRule, sampledMaximum } from '@mor/lti/internal';
import type { FractionalStateSpace } from '../model/fractional-state-space.js';
import type { ResolvedFocus } from './focus.js';
import { bandQuadrature, POINTS, tailIntegral } from './quadrature.js';
import { energy, modelSpectrum, type Spectrum } from './spectrum.js';

/** The weighted norm of the full model, less a reduced one if given. */
export type Norm = (
  reduced?: FractionalStateSpace,
) => { readonly value: number } & Pick<ModelError, 'uncertainty'>;

type Response = Spectrum['at'];

/** Budgets in the units of `DirectSolver.cost`: for the probes, and for measuring by direct solves alone. */
const BUDGET = { probes: 1e4, direct: 1e7 };
/** The most peaks of a response that are probed. */
const MAX_PEAKS = 4;
/** A discrepancy below this share of the full model's response is rounding, which direct solves would not lessen. */
const ROUNDING = 1e3 * Number.EPSILON;

/** The norm over the band of a focus. */
export function bandNorm(full: Spectrum, focus: ResolvedFocus, norm: NormName): Norm {
  const { band, input, output } = focus;
  return (model) => {
    const reduced = model && modelSpectrum(model);
    const parts = [full, reduced, input, output].flatMap((part) => part ?? []);
    const rule = bandQuadrature(
      band,
      parts.map(({ resolves }) => resolves),
    );
    const { nodes, weights } = rule;
    const quick = weightedDifference(full, reduced, focus, (part) => part.at);
    const direct = weightedDifference(full, reduced, focus, (part) => (part.direct?.() ?? part).at);
    const samples = quick(nodes);
    const { value, at } = normOf(quick, samples, rule, band, norm);
    if (value === Infinity) return { value };

    // For H2 a node speaks for its whole panel.
    const inNorm = (matrix: ComplexMatrix, k: number): number =>
      magnitudeOf(matrix) * (norm === 'h2' ? Math.sqrt((POINTS * weights[k]) / Math.PI) : 1);
    const cost = parts.reduce((sum, part) => sum + (part.direct?.().cost ?? 0), 0);
    const count = Math.max(1, Math.min(MAX_PEAKS, Math.floor(BUDGET.probes / cost)));
    const sizes = weightedDifference(full, undefined, focus, (part) => part.at)(nodes).map(inNorm);
    const peaks = [...new Set([samples.map(inNorm), sizes].flatMap((values) => highestPeaks(values, count)))];
    const probes = [...peaks.map((k) => nodes[k]), ...(at === undefined ? [] : [at])];
    const found = quick(probes);
    const gaps = unlessBreakdown(() => direct(probes))?.map((truth, i) =>
      inNorm(truth.minus(found[i]), peaks[i]),
    );
    if (!gaps) return { value, uncertainty: value };
    const discrepancy = (norm === 'h2' ? Math.hypot : Math.max)(0, ...gaps);
    const agreement = AGREEMENT[model?.states ? 'error' : 'norm'];
    if (discrepancy <= agreement * value) return { value };

    const size = sizes.reduce((most, each) => Math.max(most, each), 0);
    const remeasured =
      discrepancy > ROUNDING * size &&
      nodes.length * cost <= BUDGET.direct &&
      unlessBreakdown(() => normOf(direct, direct(nodes), rule, band, norm));
    if (!remeasured) return { value, uncertainty: discrepancy };
    const noise = Number.EPSILON * size;
    return { value: remeasured.value, ...(noise > agreement * remeasured.value && { uncertainty: noise }) };
  };
}

/** W (G − Gr) V, with each part evaluated in the given way. */
function weightedDifference(
  full: Spectrum,
  reduced: Spectrum | undefined,
  { input, output }: ResolvedFocus,
  responseOf: (part: Spectrum) => Response,
): Response {
  return (frequencies) => {
    const [Gr, V, W] = [reduced, input, output].map((part) => part && responseOf(part)(frequencies));
    return responseOf(full)(frequencies).map((G, k) => {
      const difference = Gr ? G.minus(Gr[k]) : G;
      const right = V ? difference.mmul(V[k]) : difference;
      return W ? W[k].mmul(right) : right;
    });
  };
}

/** The norm of a response that has the given samples at the nodes, and for a peak its frequency. */
function normOf(
  response: Response,
  samples: readonly ComplexMatrix[],
  { nodes, weights }: QuadratureRule,
  band: ResolvedFocus['band'],
  norm: NormName,
): { value: number; at?: number } {
  if (norm === 'h2') {
    const sum = samples.reduce((total, sample, k) => total + weights[k] * energy(sample), 0);
    const tail =
      band[1] < Infinity ? 0 : tailIntegral((frequencies) => response(frequencies).map(energy), sum);
    return { value: Math.sqrt((sum + tail) / Math.PI) };
  }
  const ends = band.filter(Number.isFinite);
  const [first, ...last] = response(ends);
  const grid = [ends[0], ...nodes, ...ends.slice(1)];
  return sampledMaximum(
    (frequency) => gain(response([frequency])[0]),
    grid,
    [first, ...samples, ...last].map(gain),
  );
}

function gain(value: ComplexMatrix): number {
  return Math.min(value.rows, value.columns) === 1 ? Math.sqrt(energy(value)) : spectralNorm(value);
}

/** The indices of the highest local maxima. */
function highestPeaks(values: readonly number[], count: number): number[] {
  return [...values.keys()]
    .filter((k) => !(values[k - 1] > values[k] || values[k + 1] >= values[k]))
    .sort((a, b) => values[b] - values[a])
    .slice(0, count);
}
