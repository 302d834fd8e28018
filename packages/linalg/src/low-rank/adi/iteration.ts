import { unlessSingular } from '../../attempt.js';
import { Complex } from '../../complex.js';
import { MorError } from '../../errors.js';

import { checkpoint } from '../../progress.js';
import type { Pencil } from '../../sparse/pencil.js';
import { stoppingRule, type LowRankOptions } from '../options.js';
import { columnsOf } from '../tall.js';
import type { AdiEquation } from './equation.js';
import { bestShift, toDiscrete } from './shifts.js';

/** No transient of a usable stable model raises the residual this far. */
const DIVERGED = 1e12;
const SURGE = 1e6;
/** The iteration has stalled when this many shifts together have not halved the residual. */
const PATIENCE = 40;
/** The most numbers in the factors: 4 GB. */
const MAX_ENTRIES = 5e8;

/** How an ADI iteration ended. */
export interface AdiOutcome {
  readonly status: 'converged' | 'diverged' | 'stalled' | 'out of steps' | 'out of memory';
  readonly iterations: number;
  readonly residual: number;
  readonly tolerance: number;
  /** Whether the residual grew so far on the way that the scaling of the states is in doubt. */
  readonly surged: boolean;
  /** The last point at which A − s E was factored. After divergence it lies near an unstable eigenvalue. */
  readonly lastPoint: Complex;
}

/**
 * Runs low-rank ADI on equations of the pencil and of its transpose, which share every factorisation.
 * Each shift aims at the largest residual, and serves as many steps as its factorisation is worth.
 */
export function runAdi(
  pencil: Pencil,
  equations: readonly AdiEquation[],
  stage: string,
  options: LowRankOptions,
): AdiOutcome {
  const { tolerance, maxIterations } = stoppingRule(options, { tolerance: 1e-12, maxIterations: 1000 });
  const discrete = options.discrete ?? false;
  const open = (): AdiEquation[] => equations.filter(({ residual }) => !(residual <= tolerance));
  const worst = (): number => Math.max(...equations.map(({ residual }) => residual));
  const realSpectrum = pencil.symmetric && pencil.hasDefiniteMass;
  const history: number[] = [];
  let iterations = 0;
  let lastPoint = Complex.of(0);
  const outcome = (status: AdiOutcome['status']): AdiOutcome => ({
    status,
    iterations,
    residual: worst(),
    tolerance,
    surged: status === 'diverged' || !(Math.max(worst(), ...history) < SURGE),
    lastPoint,
  });

  checkpoint(options, { stage, iteration: 0, residual: worst() });
  while (open().length > 0) {
    history.push(worst());
    const earlier = Math.max(...history.slice(-2 * PATIENCE, -PATIENCE));
    if (history.length >= 2 * PATIENCE && Math.max(...history.slice(-PATIENCE)) > earlier / 2)
      return outcome('stalled');

    const leader = open().reduce((a, b) => (b.residual > a.residual ? b : a));
    // Slow convergence means sharp resonances, which take a larger subspace to locate.
    const modes = leader.modes(realSpectrum ? 4 : 8 + history.length);
    const { shift, repeats } = bestShift(
      modes,
      discrete,
      worthwhileRepeats(pencil, open(), worst() / tolerance),
    );
    lastPoint = discrete ? toDiscrete(shift) : shift;
    const step = unlessSingular(() => stepper(pencil, shift, discrete));
    if (!step) return outcome('diverged');

    for (let done = 0, useful = true; useful && open().length > 0;) {
      if (iterations >= maxIterations) return outcome('out of steps');
      if (equations.reduce((sum, { columns }) => sum + columns * pencil.size, 0) > MAX_ENTRIES)
        return outcome('out of memory');
      const before = worst();
      const steps = unlessSingular(() => step(open()));
      if (!steps) return outcome('diverged');
      iterations += steps;
      if (!(worst() < DIVERGED)) return outcome('diverged');
      checkpoint(options, { stage, iteration: iterations, residual: worst() });
      useful = ++done < repeats || worst() < before / 4;
    }
  }
  return outcome('converged');
}

/**
 * On a real spectrum, shifts used c times each must number about ln(reduction) / c + ln 4 per unit of
 * its logarithmic width (from Zolotarev's bound). This c makes their factorisations and solves cheapest.
 */
function worthwhileRepeats(pencil: Pencil, equations: readonly AdiEquation[], reduction: number): number {
  const columns = equations.reduce((sum, { W }) => sum + W.columns, 0);
  const costRatio = pencil.factorCost / columns;
  return Math.min(6, Math.max(1, Math.round(Math.sqrt((Math.log(reduction) * costRatio) / Math.log(4)))));
}

/** Factors for one shift, and gives the function that applies it and tells how many steps that counts for. */
function stepper(pencil: Pencil, shift: Complex, discrete: boolean): (open: AdiEquation[]) => number {
  // (A − E) − s (A + E) = (1 − s) (A − z E)
  const point = discrete ? toDiscrete(shift) : shift;
  const gain = Complex.divide(Complex.of(1), Complex.of(1 - shift.re, -shift.im));
  if (shift.im === 0) {
    const factors = pencil.factor(point.re);
    return (open) => {
      // On a symmetric pencil, one pass over the factors serves all equations.
      for (const side of new Set([pencil, pencil.transposed])) {
        const staged = open
          .filter((equation) => equation.pencil === side)
          .map((equation) => equation.stage());
        factors.solveInPlace(staged.flatMap(columnsOf), side !== pencil);
      }
      for (const equation of open) equation.realStep(shift.re, discrete ? gain.re : 1);
      return 1;
    };
  }
  const factors = pencil.factor(point);
  return (open) => {
    for (const equation of open) {
      const V = equation.pencil === pencil ? factors.solve(equation.W) : factors.solveTransposed(equation.W);
      equation.pairStep(shift, discrete ? V.times(gain) : V);
    }
    return 2;
  };
}

/** Throws the error that explains an iteration that did not converge. */
export function requireConverged({ status, iterations, residual, tolerance, lastPoint }: AdiOutcome): void {
  if (status === 'converged') return;
  const state = `after ${iterations} steps the relative residual is ${residual.toExponential(1)}`;
  if (status === 'diverged') {
    throw new MorError(
      'unstable',
      `Low-rank ADI diverges (${state}): the model has a pole on or beyond the stability boundary, probably near ` +
        `${Complex.format(lastPoint, 3)}. Stabilise it, reduce it over a finite time window, or, if it fits, use the dense solver, which splits such poles off.`,
    );
  }
  throw new MorError(
    'no-convergence',
    `Low-rank ADI ${status === 'stalled' ? 'has stalled' : `ran ${status}`}: ${state}, not ${tolerance.toExponential(1)}. ` +
      'The model is very lightly damped, has very many inputs or outputs, or is not stable. ' +
      'Limit the reduction to a band or a window, interpolate (IRKA), or use the dense solver if the model fits.',
  );
}
