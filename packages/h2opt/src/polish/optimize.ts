import { addIdentity, Complex, type DenseMatrix, MorError, scale, transposeTimes, zeros } from '@mor/linalg';
import { attempt } from '@mor/linalg/internal';
import { type DenseStateSpace, isStable, type RunOptions, type StopReason } from '@mor/lti';
import { checkpoint } from '@mor/lti/internal';
import { improves, type Optimum } from '../engine/alternate.js';
import { costOrInfinity } from '../engine/attempt.js';
import { descend, type Evaluation } from '../engine/descent.js';
import { fromModes, type Mode, toModes } from '../engine/modes.js';
import { hasStablePoles, polesOf } from '../engine/poles.js';
import { inverseRoot } from '../metric/least-squares.js';
import type { Metric } from '../metric/metric.js';
import { Chart, continuousPole, type PoleDomain } from './chart.js';
import type { Fitted, Objective } from './objective.js';
import { regroupings } from './regroup.js';

const stepsInLeg = 12;
/** Added to the Gauss-Newton matrix, relative to the cost: it bounds the steps along which the error hardly moves. */
const damping = 0.02;
/** A relative gain in the squared error that is not worth a step. */
const negligible = 1e-12;

/**
 * Descends in the poles and input directions, with the outputs fitted at every point. Each leg is a run of BFGS
 * that starts from the Gauss-Newton curvature; the metric, which works on the model itself, picks the result.
 */
export function optimize(
  objective: Objective,
  metric: Metric,
  start: DenseStateSpace,
  fullPoles: readonly Complex[],
  options: RunOptions & { readonly maxIterations: number },
): Optimum<DenseStateSpace> {
  const discrete = start.sampleTime > 0;
  const fit = (modes: readonly Mode[]): Fitted | undefined => {
    const fitted = attempt(() => objective.fit(modes));
    return fitted instanceof MorError || !Number.isFinite(fitted?.cost) ? undefined : fitted;
  };
  let best = { model: start, cost: costOrInfinity(() => metric.cost(start)) };
  let current = fit(toModes(start));
  if (!current) return { model: start, iterations: 0, stopReason: 'breakdown' };
  const domain = domainOf(start, fullPoles);

  for (let iterations = 0; ;) {
    checkpoint(options, {
      stage: 'polish',
      iteration: iterations,
      residual: Math.sqrt(Math.abs(current.cost)),
    });
    const from: Fitted = current;
    const maxSteps = Math.min(stepsInLeg, options.maxIterations - iterations);
    const leg = from.cost > objective.noise ? attempt(() => runLeg(from, fit, domain, maxSteps)) : undefined;
    if (leg && !(leg instanceof MorError)) [current, iterations] = [leg.fitted, iterations + leg.steps];

    const model = fromModes(current.modes, start);
    const cost = costOrInfinity(() => metric.cost(model));
    if (improves(cost, best.cost) && (!domain.stable || isStable(model))) best = { model, cost };
    const ended = (stopReason: StopReason): Optimum<DenseStateSpace> => ({
      model: best.model,
      iterations,
      stopReason,
    });
    if (leg instanceof MorError) return ended('breakdown');
    if (!leg) return ended('converged');

    const gain = (fitted: Fitted): number => from.cost - fitted.cost - objective.noise;
    if (gain(current) < 1e-3 * from.cost) {
      const reached: Fitted = current;
      current = regroupings(reached.modes, discrete)
        .flatMap((modes) => fit(modes) ?? [])
        .reduce((lowest, other) => (other.cost < lowest.cost * (1 - 1e-9) ? other : lowest), reached);
      if (current === reached && gain(current) < 1e3 * negligible * from.cost) return ended('converged');
      if (leg.steps === 0) iterations++;
    }
    if (iterations >= options.maxIterations) return ended('max-iterations');
  }
}

/** A pole that would rather be unstable stops short of the boundary, well beyond the full model's own damping. */
function domainOf(start: DenseStateSpace, fullPoles: readonly Complex[]): PoleDomain {
  const discrete = start.sampleTime > 0;
  const continuous = (poles: readonly Complex[]): Complex[] =>
    poles.map((pole) => continuousPole(pole, discrete)).filter((pole) => Complex.abs(pole) > 0);
  const sizes = continuous(polesOf(start)).map(Complex.abs);
  const dampings = continuous(fullPoles).map((pole) => Math.abs(pole.re) / Complex.abs(pole));
  return {
    discrete,
    stable: hasStablePoles(start),
    smallest: sizes.length > 0 ? Math.min(...sizes) : 1,
    fastest: 1e3 * Math.max(...sizes, ...continuous(fullPoles).map(Complex.abs)),
    leastDamping: Math.min(1e-2, ...dampings) / 100,
  };
}

function runLeg(
  origin: Fitted,
  fit: (modes: readonly Mode[]) => Fitted | undefined,
  domain: PoleDomain,
  maxSteps: number,
): { fitted: Fitted; steps: number } {
  const chart = new Chart(origin, domain);
  const whitening = inverseRoot(addIdentity(scale(chart.curvature(), 1 / origin.cost), damping));
  const evaluate = (y: DenseMatrix, known?: Fitted): (Evaluation & { fitted: Fitted }) | undefined => {
    const point = chart.at(whitening.mmul(y));
    const fitted = known ?? fit(point.modes);
    if (!fitted) return undefined;
    const gradient = (): DenseMatrix =>
      scale(transposeTimes(whitening, point.pullBack(fitted.slopes())), 0.5 / origin.cost);
    return { fitted, cost: (0.5 * fitted.cost) / origin.cost, gradient };
  };
  const first = evaluate(zeros(whitening.columns, 1), origin);
  if (!first) return { fitted: origin, steps: 0 };
  const { point, steps } = descend(first, (y) => evaluate(y), { maxSteps, negligible });
  return { fitted: point.fitted, steps };
}
