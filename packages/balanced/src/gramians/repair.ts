import {
  type DenseMatrix,
  frobeniusNorm,
  hstack,
  identity,
  MorError,
  qr,
  scaleColumns,
  scaleRows,
  subtract,
  transposeTimes,
  vstack,
} from '@mor/linalg';
import { rowSquares } from '@mor/linalg/internal';
import { requireChoice } from '@mor/lti/internal';
import { absoluteFactor, type Source, sourceSpectrum } from './source.js';

/**
 * How the eigenvalues s of an indefinite source become the t ≥ 0 of a semidefinite one, which makes the reduced
 * model stable. `s₀` is the smallest eigenvalue and γ the `shiftFactor`.
 */
export type Repair =
  /** `t = |s|` (Wang, Sreeram and Liu 1999; the first method of Ghafoor and Sreeram 2008). Has a bound. */
  | 'absolute'
  /** `t = max(s, 0)` (Varga and Anderson 2003; the second of Ghafoor and Sreeram). Usually the most accurate. */
  | 'positive'
  /** `t = s − γ s₀` (Imran and Ghafoor). Has a bound if γ > 1. */
  | 'shift'
  /** `t = √(s − γ s₀) / |s₀|` (Imran, Imran and Ahmad 2022). Has a bound if γ > 1. */
  | 'shift-root'
  /** Each s ≤ 0 becomes a norm of itself and the sum of them all (Batool et al. 2021). Has a bound. */
  | 'norm';

/** Options of the methods that can repair their Gramians. */
export interface RepairOptions {
  /** Default: none. A repaired result depends on the state coordinates, which are used as given. */
  readonly repair?: Repair;
  /** γ ≥ 1 of the repairs `shift` and `shift-root`. Default: 1, but 2 with the technique `hankel`. */
  readonly shiftFactor?: number;
}

/** An input matrix F whose plain Gramian replaces a weighted or limited one. */
export interface SubstituteInput {
  readonly F: DenseMatrix;
  /** The solution of `F K = B`, in the least-squares sense unless `exact`. */
  readonly K: DenseMatrix;
  /** Whether `F K = B` to 1e-8, which the error bounds need. */
  readonly exact: boolean;
}

const negligible = 1e-12;

/** A column of `B − F K` below this share of that of B is the rounding of the product. */
const productRounding = 1e-13;

type Rule = (negatives: number[], nonpositive: number, shiftFactor: number) => (value: number) => number;

const rules: Record<Repair, Rule> = {
  absolute: () => Math.abs,
  positive: () => (value) => Math.max(value, 0),
  shift:
    ([least], _, factor) =>
    (value) =>
      shifted(value, factor * least),
  'shift-root':
    ([least], _, factor) =>
    (value) =>
      Math.sqrt(shifted(value, factor * least)) / -least,
  norm: (negatives, nonpositive) => {
    const total = -negatives.reduce((sum, value) => sum + value);
    const exponent = Math.max(nonpositive - 1, 1);
    return (value) => (value > 0 ? value : total * (1 + (-value / total) ** exponent) ** (1 / exponent));
  },
};

function shifted(value: number, shift: number): number {
  return value - shift > negligible * -shift ? value - shift : 0;
}

/** Throws unless the options name a repair, or none, and the shift factor suits it. */
export function requireRepair({ repair, shiftFactor }: RepairOptions): void {
  if (repair !== undefined) requireChoice(repair, Object.keys(rules), 'The repair');
  if (shiftFactor === undefined) return;
  if (repair !== 'shift' && repair !== 'shift-root')
    throw new MorError('invalid-argument', 'A shiftFactor applies only to the repairs shift and shift-root.');
  if (!(Number.isFinite(shiftFactor) && shiftFactor >= 1))
    throw new MorError('invalid-argument', `The shiftFactor must be 1 or more, but is ${shiftFactor}.`);
}

/** The substitute for B whose `F Fᵀ` is the repaired source. A semidefinite source is left as it is. */
export function repairSource(
  source: Source,
  B: DenseMatrix,
  repair: Repair,
  shiftFactor: number = 1,
): SubstituteInput {
  const { values, vectors } = sourceSpectrum(source, negligible);
  const negatives = values.filter((value) => value < 0);
  const nullity = B.rows - values.length;
  const rule =
    negatives.length > 0 ? rules[repair](negatives, negatives.length + nullity, shiftFactor) : Math.abs;

  const lifted = rule(0) > 0 ? nullity : 0;
  const basis = lifted > 0 ? hstack(vectors, qr(vectors).q(B.rows).sliceColumns(values.length)) : vectors;
  const repaired = [...values, ...new Array<number>(lifted).fill(0)].map((value) => rule(value));
  const kept = [...repaired.keys()].filter((i) => repaired[i] > 0);
  const spectrum = { values: kept.map((i) => repaired[i]), vectors: basis.pick(null, kept) };
  const K = scaleRows(
    transposeTimes(spectrum.vectors, B),
    spectrum.values.map((value) => value ** -0.5),
  );
  return substituteOf(B, absoluteFactor(spectrum), K);
}

/** F and K, with the verdict whether `F K = B`. */
export function substituteOf(B: DenseMatrix, F: DenseMatrix, K: DenseMatrix): SubstituteInput {
  return { F, K, exact: frobeniusNorm(subtract(F.mmul(K), B)) <= 1e-8 * frobeniusNorm(B) };
}

/** Whether the repair promises an error bound. */
export function hasBound(repair: Repair, shiftFactor: number = 1): boolean {
  return repair === 'absolute' || repair === 'norm' || shiftFactor > 1;
}

/**
 * F and K with `F K = B`, whatever F lacks. A source loses a direction of B to rounding where the states or the
 * inputs differ much in scale, and can lack one outright. The rest R is appended: `B = [F, R / κ] [K; κ I]`.
 */
export function completedSubstitute(B: DenseMatrix, F: DenseMatrix, K: DenseMatrix): SubstituteInput {
  const R = subtract(B, F.mmul(K));
  const [rests, sizes, gains] = [R, B, K].map((M) => rowSquares(M.transpose()).map(Math.sqrt));
  const lacking = [...rests.keys()].filter((j) => rests[j] > productRounding * sizes[j]);
  // With κ the size of its column of K, an input counts as before. One that F misses counts as much as F itself.
  const weights = lacking.map((j) => Math.max(gains[j], sizes[j] / (frobeniusNorm(F) || sizes[j])));
  return {
    F: hstack(
      F,
      scaleColumns(
        R.pick(null, lacking),
        weights.map((weight) => 1 / weight),
      ),
    ),
    K: vstack(K, scaleRows(identity(B.columns).pick(lacking), weights)),
    exact: true,
  };
}
