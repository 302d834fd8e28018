import { balance, Complex, type DenseMatrix, MorError, oneNorm } from '@mor/linalg';
import { requirePositive } from '@mor/lti/internal';
import { memoryLength, type MemoryOptions } from '../calculus/coefficients.js';
import { operatorSymbol, type OperatorSymbol } from '../calculus/symbol.js';
import {
  commonOrder,
  type FractionalStateSpace,
  requireFractional,
  requireSampled,
  stateOrders,
} from '../model/fractional-state-space.js';
import { type LocatedPole, locateFPoles, settledFPoles } from './locate.js';
import { signedDistance, signedSectorDistance } from './region.js';
import { determinantPhase, windingNumber } from './winding.js';

/** The common margin as a share of ‖A‖, and the least one for the contour of a finite memory, which is a long sum. */
const MARGIN = 1e-10;

/** Options of {@link fractionalStability}. */
export interface FractionalStabilityOptions extends MemoryOptions {
  /**
   * An f-pole this near the boundary is marginal. By default each has its own: how far rounding the entries of A
   * could move it, and with a finite memory at least 1e-10.
   */
  readonly tolerance?: number;
}

/** An eigenvalue of A and where it lies. */
export interface JudgedPole {
  readonly value: Complex;
  /** Its distance from the boundary of the stability region; negative outside. To 1% with a finite memory. */
  readonly margin: number;
  /** The number of unstable characteristic roots that it causes. */
  readonly unstableRoots: number;
}

/** A stability verdict and what it rests on. */
export interface FractionalStability {
  readonly stable: boolean;
  /** `marginal`: nothing is clearly unstable, but something lies on the boundary. That is not stable. */
  readonly verdict: 'stable' | 'marginal' | 'unstable';
  /** False if it is undecided: `marginal`, where rounding could put a root on either side of the boundary. */
  readonly exact: boolean;
  /** The number of unstable characteristic roots; with full memory, of f-poles outside the region. */
  readonly unstableCount: number;
  /** The f-poles, the least margin first. Empty if the states differ in order: such a model has none. */
  readonly fPoles: readonly JudgedPole[];
  /** One sentence on what was judged, with the critical f-pole and its margin. */
  readonly summary: string;
}

/**
 * Whether a fractional model is asymptotically stable, with the memory it will be run with. Full, finite and
 * normalised memory can disagree.
 *
 * With one order the f-poles (the eigenvalues of A) decide: by the closed-form region for full memory, by the
 * winding number of the contour for a finite one, by Matignon's sector |arg λ| > απ/2 in continuous time.
 * With an order for each state, the unstable roots of det(diag(wᵢ(z)) − A) are counted by the argument principle.
 */
export function fractionalStability(
  system: FractionalStateSpace,
  options: FractionalStabilityOptions = {},
): FractionalStability {
  requireFractional(system);
  if (typeof system.alpha === 'number') return judgeFPoles(system, settledFPoles(system), options);
  const count = countRoots(system, options);
  const verdict = count === null ? 'marginal' : count > 0 ? 'unstable' : 'stable';
  // With full or normalised memory the symbols vanish at zero frequency, where a singular A is then a root.
  const vanishes = memoryLength(options) === Infinity || options.normalized === true;
  const exact = count !== null || (vanishes && settledFPoles(system).some((pole) => Complex.abs(pole) === 0));
  const finding =
    count === null
      ? `a characteristic root lies ${exact ? 'on the stability boundary' : 'too near the stability boundary to tell its side'}`
      : `${count} characteristic ${count === 1 ? 'root is' : 'roots are'} unstable`;
  const summary = `${exact ? verdict : 'undecided'} ${describe(system, options)}: ${finding}`;
  return { stable: count === 0, verdict, exact, unstableCount: count ?? 0, fPoles: [], summary };
}

/** The verdict on a model with one order, from estimates of its f-poles. */
export function judgeFPoles(
  system: FractionalStateSpace,
  estimates: readonly Complex[],
  options: FractionalStabilityOptions,
): FractionalStability {
  if (options.tolerance !== undefined) return judgePoints(system, estimates, options);
  const judge = poleJudge(system, options);
  const least = leastTolerance(options);
  const poles = locateFPoles(
    system,
    estimates,
    boundaryTolerance(system, options),
    (pole) => judge(pole).margin,
  );
  return verdictOn(
    system,
    poles.map((pole) => ({ ...pole, tolerance: Math.max(pole.tolerance, least) })),
    options,
    judge,
  );
}

/** The verdict on a model with one order if its f-poles were the given points, all with the common margin. */
export function judgePoints(
  system: FractionalStateSpace,
  points: readonly Complex[],
  options: FractionalStabilityOptions,
): FractionalStability {
  const tolerance = boundaryTolerance(system, options);
  const poles = points.map((value) => ({ value, tolerance, accuracy: tolerance }));
  return verdictOn(system, poles, options, poleJudge(system, options));
}

function verdictOn(
  system: FractionalStateSpace,
  poles: readonly LocatedPole[],
  options: MemoryOptions,
  judge: (pole: LocatedPole) => JudgedPole,
): FractionalStability {
  const judged = poles
    .map((pole) => ({ ...pole, ...judge(pole) }))
    .sort((a, b) => a.margin - b.margin || a.value.im - b.value.im);
  const fPoles = judged.map(({ value, margin, unstableRoots }) => ({ value, margin, unstableRoots }));
  const unstableCount = fPoles.reduce((sum, pole) => sum + pole.unstableRoots, 0);
  const near = judged.filter(({ margin, tolerance }) => margin <= tolerance);
  const verdict = unstableCount > 0 ? 'unstable' : near.length > 0 ? 'marginal' : 'stable';
  const exact = verdict !== 'marginal' || near.some(({ margin, accuracy = -Infinity }) => margin <= accuracy);
  const critical = near.at(0) ?? judged.at(0);
  const outside = fPoles.filter((pole) => pole.unstableRoots > 0).length;
  const count = exact
    ? `${outside} of ${fPoles.length} f-poles ${outside === 1 ? 'lies' : 'lie'} outside the stability region`
    : 'rounding could move an f-pole to either side of the boundary';
  const finding = critical
    ? `${count}; the critical one is ${Complex.format(critical.value)}, with margin ${Number(critical.margin.toPrecision(3))}`
    : 'there are no states';
  const summary = `${exact ? verdict : 'undecided'} ${describe(system, options)}: ${finding}`;
  return { stable: verdict === 'stable', verdict, exact, unstableCount, fPoles, summary };
}

/** Throws unless the model is stable with full memory; `name` opens the message. */
export function requireStable(
  system: FractionalStateSpace,
  name: string,
  advice: string,
): FractionalStability {
  const stability = fractionalStability(system);
  if (stability.stable) return stability;
  throw new MorError('unstable', `${name} is ${stability.summary}. ${advice}`);
}

function leastTolerance(options: MemoryOptions): number {
  return memoryLength(options) === Infinity ? 0 : MARGIN;
}

/** The margin that is common to all f-poles. Near 0 in discrete time, it is a time constant of 1 / MARGIN samples. */
function boundaryTolerance(system: FractionalStateSpace, options: FractionalStabilityOptions): number {
  if (memoryLength(options) !== Infinity) requireSampled(system, 'A finite memory');
  if (options.tolerance !== undefined) requirePositive(options.tolerance, 'The tolerance');
  const exponent = memoryLength(options) === Infinity ? Math.max(1, ...stateOrders(system)) : 1;
  const floor = system.sampleTime > 0 ? MARGIN ** exponent : 0;
  return options.tolerance ?? Math.max(floor, MARGIN * oneNorm(balance(system.A).matrix));
}

function poleJudge(system: FractionalStateSpace, options: MemoryOptions): (pole: LocatedPole) => JudgedPole {
  const [alpha, { sampleTime }] = [commonOrder(system, 'The f-pole test'), system];
  if (memoryLength(options) === Infinity) {
    return ({ value, tolerance }) => {
      const margin = (sampleTime > 0 ? signedDistance : signedSectorDistance)(alpha, value);
      return { value, margin, unstableRoots: margin < -tolerance ? 1 : 0 };
    };
  }
  const symbol = remembering(operatorSymbol(alpha, sampleTime, options));
  return ({ value, tolerance }) => {
    const { turns, distance } = windingNumber(symbol, value, tolerance);
    const unstableRoots = 1 - (turns ?? 1);
    return { value, margin: unstableRoots > 0 ? -distance : distance, unstableRoots };
  };
}

/** A point of a long memory's contour is costly, and all f-poles ask for the same dyadic angles. */
function remembering(symbol: OperatorSymbol): OperatorSymbol {
  const known = new Map<number, Complex>();
  const at = (angle: number): Complex => {
    const value = known.get(angle) ?? symbol.at(angle);
    known.set(angle, value);
    return value;
  };
  return { ...symbol, at };
}

function countRoots(system: FractionalStateSpace, options: FractionalStabilityOptions): number | null {
  const common = boundaryTolerance(system, options);
  const orders = stateOrders(system);
  const discrete = system.sampleTime > 0;
  const symbols = orders.map((alpha) => operatorSymbol(alpha, system.sampleTime, options));
  const { matrix: A } = balance(system.A);
  const end = discrete ? Math.PI : dominanceFrequency(A, orders);
  const phase = determinantPhase(A, symbols, end, {
    common,
    least: options.tolerance ?? leastTolerance(options),
  });
  // The phase of a stable model, in half turns; each unstable root takes one away.
  const expected = discrete ? system.states : orders.reduce((sum, alpha) => sum + alpha / 2, 0);
  return phase === null ? null : Math.abs(Math.round(expected - phase / Math.PI));
}

/** A frequency beyond which A shifts the phase of det(diag(s^αᵢ) − A) by less than π/4. */
function dominanceFrequency(A: DenseMatrix, orders: readonly number[]): number {
  const size = 2 * A.rows * oneNorm(A);
  const frequency = Math.max(...orders.map((alpha) => size ** (1 / alpha)), 1);
  if (Number.isFinite(frequency ** 2)) return frequency;
  throw new MorError(
    'overflow',
    `With ‖A‖ = ${oneNorm(A)} and the order ${Math.min(...orders)}, the model's frequencies exceed the range of a double. Use a shorter unit of time.`,
  );
}

function describe({ alpha, sampleTime }: FractionalStateSpace, options: MemoryOptions): string {
  const order = typeof alpha === 'number' ? `order ${alpha}` : 'mixed orders';
  if (sampleTime === 0) return `in continuous time at ${order}`;
  const memory = memoryLength(options);
  if (memory === Infinity) return `with full memory at ${order}`;
  return `with a ${options.normalized ? 'normalised ' : ''}memory of ${memory} at ${order}`;
}
