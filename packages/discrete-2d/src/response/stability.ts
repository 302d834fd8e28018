import { Complex, eigenvalues, MorError } from '@mor/linalg';
import { poles, reusable, type Stability, stability } from '@mor/lti';
import { sampledMaximum } from '@mor/lti/internal';
import { horizontalSystem, mirror } from '../model/factors.js';
import { isSeparable, type Roesser } from '../model/roesser.js';
import { eliminateHorizontal, realForm } from './frequency-response.js';
import { frequencyGrid, largestModulus } from './grid.js';

/** A swept radius this near to 1 cannot be told from it. */
const SWEEP_ROUNDING = 1e-12;

/** The verdict of {@link roesserStability}. */
export interface RoesserStability {
  /** A pole of A1 or A4 on the unit circle counts as `unstable`. */
  readonly verdict: Stability['verdict'];
  /** Whether the verdict is `stable`. */
  readonly stable: boolean;
  /** The largest pole modulus that was found; the model is stable if it is below 1. */
  readonly spectralRadius: number;
  /** True if eigenvalues decided; false if a sweep over frequency did, or if it is undecided. */
  readonly exact: boolean;
  /** One sentence on what was judged. */
  readonly summary: string;
}

/**
 * Whether bounded inputs give bounded states. A separable model is stable exactly when A1 and A4 are. Otherwise
 * A4 + A3 (z I − A1)⁻¹ A2 must also be stable for all |z| = 1, which is swept; a stable whole A is not enough.
 */
export function roesserStability(model: Roesser): RoesserStability {
  const directions = [model, mirror(model)].map((part) => reusable(horizontalSystem(part)));
  const spectra = directions.map((direction) => poles(direction));
  const radii = spectra.map(largestModulus);
  const found = directions.map((direction) => stability(direction, { solver: 'dense' }));
  const worst = found.find((each) => each.verdict === 'unstable') ?? found.find(({ stable }) => !stable);
  let spectralRadius = Math.max(...radii);
  let subject = (worst ? worst === found[0] : radii[0] >= radii[1]) ? 'A1' : 'A4';
  let { verdict, reason }: Pick<Stability, 'verdict' | 'reason'> = worst ?? { verdict: 'stable' };
  const swept = !worst && !isSeparable(model);
  if (swept) {
    const m = model.order[1];
    const radiusAt = (omega: number): number => {
      const [system] = eliminateHorizontal(model, [Complex.polar(1, omega)]);
      return largestModulus(eigenvalues(realForm(system.map((part) => part.slice(0, m, 0, m)))));
    };
    const peak = sampledMaximum(radiusAt, frequencyGrid(spectra[0]));
    if (peak.value > spectralRadius) {
      spectralRadius = peak.value;
      subject = `A4 + A3 (z I − A1)⁻¹ A2 at ω₁ = ${Number(peak.at.toFixed(6))}`;
    }
    if (peak.value > 1 + SWEEP_ROUNDING) verdict = 'unstable';
    else if (peak.value >= 1 - SWEEP_ROUNDING)
      [verdict, reason] = ['undecided', 'Rounding could put that on either side of 1.'];
  }
  const finding = `${verdict}: ${subject} has the spectral radius ${Number(spectralRadius.toPrecision(6))}`;
  return {
    verdict,
    stable: verdict === 'stable',
    spectralRadius,
    exact: !swept && verdict !== 'undecided',
    summary: reason ? `${finding}. ${reason.slice(0, -1)}` : finding,
  };
}

/** Throws unless the model is stable; `name` opens the message and `advice` ends it. */
export function requireStable(model: Roesser, name: string, advice: string): void {
  const { stable, summary } = roesserStability(model);
  if (!stable) throw new MorError('unstable', `${name} is ${summary}. ${advice}`);
}
