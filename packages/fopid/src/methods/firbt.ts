import { grunwaldCoefficients } from '@mor/fractional';
import { type Complex, MorError } from '@mor/linalg';
import { requireChoice } from '@mor/lti/internal';
import { assemble, type FopidDesign, integratorGainOf } from '../design/assemble.js';
import {
  brief,
  type FopidOptions,
  maxFopidLength,
  type Problem,
  resolveProblem,
} from '../design/parameters.js';
import { ToleranceSearch } from '../design/search.js';
import { modalResponse, type Term } from '../modal/terms.js';
import { type FirbtFamily, firbtFamily, type FirbtForm, type Taper } from './firbt-family.js';

const DEFAULT_ORDER = 10;
/** A search decomposes for these orders in turn: most end in the first, cheaper round. */
const SEARCH_LIMITS = [14, 32];
/** A tenfold length lowers the error by up to about 100 times. A search skips it if even this factor would not do. */
const GAIN_OF_LENGTH = 1000;

/** Options of {@link firbt}. */
export interface FirbtOptions extends FopidOptions {
  /**
   * The order k of the reduced filter; default 10. The controller has k + ⌈λ⌉ states, k without an integral,
   * and 2k + ⌈λ⌉ with `timeVarying`.
   */
  readonly order?: number;
  /** Reduce the integral and the derivative apart, so that ki and kd can change while the controller runs. */
  readonly timeVarying?: boolean;
  /** From order 10 or so, a taper lowers the error above the lowest decade. Default: none, unless a tolerance needs it. */
  readonly taper?: Taper;
}

/** The result of {@link firbt}. */
export interface FirbtDesign extends FopidDesign, FirbtForm {
  /** The order k of the reduced filter. */
  readonly firOrder: number;
  /** The k leading ones of the filter; with `timeVarying`, of the integral's filter for ki = 1. */
  readonly hankelSingularValues: Float64Array;
  /** The integrator's gain before the reduction. */
  readonly firIntegratorGain: number;
}

/** A design's figures without the controller. */
export interface FirbtInspection extends Omit<FirbtDesign, 'model' | 'coefficients'> {
  /** The controller at a frequency in rad/s. */
  response(frequency: number): Complex;
}

/**
 * FIR balanced truncation (Stanisławski, Rydel and Li, 2022): `Cr = kp + q^(−m) Gr`, where m = ⌈λ⌉ and Gr is
 * the balanced truncation of the first `length` + 1 taps of `ki q^(m−λ) + kd q^(m+μ)`.
 *
 * The integrator's gain Gr(1) is a small remainder of large terms and can get the wrong sign. A fixed order
 * is then refused, naming one that is right. A tolerance skips such orders, and turns to a taper, the
 * time-varying form or a tenfold length if it must and the options leave them open.
 */
export function firbt(options: FirbtOptions): FirbtDesign {
  const problem = resolveProblem(options, options?.timeVarying);
  const [family, order] = choose(problem, options);
  const terms = family.terms(order);
  if (hasRightSign(terms, problem)) return report(family, order, terms, problem);
  throw new MorError(
    'invalid-order',
    `At order ${order} the integrator has the wrong sign: its gain is ${brief(integratorGainOf(terms, problem.parameters))} ` +
      `for ki = ${problem.parameters.ki}, which makes a loop unstable. ${adviseOnSign(family, order, problem)}`,
  );
}

/** What {@link firbt} would report, also where it refuses the integrator's sign. It holds no controller. */
export function inspectFirbt(options: FirbtOptions): FirbtInspection {
  const problem = resolveProblem(options, options?.timeVarying);
  const [family, order] = choose(problem, options);
  const { model, coefficients, ...figures } = report(family, order, family.terms(order), problem);
  return { ...figures, response: (frequency) => modalResponse(coefficients, frequency * model.sampleTime) };
}

function choose(problem: Problem, options: FirbtOptions): [FirbtFamily, number] {
  const { length } = problem;
  const { order = Math.min(DEFAULT_ORDER, length), tolerance, taper = 'none', timeVarying = false } = options;
  requireChoice(taper, ['none', 'half-cosine'], 'The taper');
  if (order > length)
    throw new MorError(
      'invalid-order',
      `The order ${order} exceeds the length ${length}. Lower it, or lengthen the filter.`,
    );
  if (tolerance === undefined) return [firbtFamily(problem, { length, taper, timeVarying }, order), order];

  const search = new ToleranceSearch(problem, tolerance);
  let doubtful: [FirbtFamily, number] | undefined;
  for (const form of openForms(problem, options)) {
    if (form.length > length && !search.isWithinReach(GAIN_OF_LENGTH)) break;
    const nominal = nominalGain(problem, form.length);
    let k = 1;
    for (const limit of SEARCH_LIMITS.slice(form.length > length ? -1 : 0)) {
      const family = firbtFamily(problem, form, limit);
      for (; k <= Math.max(family.rank, 1); k++) {
        const terms = family.terms(k);
        if (!hasRightSign(terms, problem) || !search.accepts(terms, k)) continue;
        if (!isFar(integratorGainOf(terms, problem.parameters), nominal, 10)) return [family, k];
        doubtful ??= [family, k];
      }
      if (family.rank < limit) break;
    }
  }
  if (doubtful) return doubtful;
  throw search.failure('firbt', 'Give a band, and a length that reaches further below it.');
}

/** The forms that a search may try, the cheapest controller first. */
function openForms({ parameters, length }: Problem, options: FirbtOptions): FirbtForm[] {
  const tapers = options.taper ? [options.taper] : (['none', 'half-cosine'] as const);
  const mayDiffer = options.timeVarying === undefined && parameters.ki !== 0 && parameters.kd !== 0;
  const kinds = mayDiffer ? [false, true] : [options.timeVarying ?? false];
  const forms = kinds.flatMap((timeVarying) => tapers.map((taper) => ({ length, taper, timeVarying })));
  if (options.length !== undefined || 100 * length > maxFopidLength) return forms;
  return [
    ...forms,
    ...kinds.map((timeVarying) => ({
      length: 10 * length,
      taper: options.taper ?? 'half-cosine',
      timeVarying,
    })),
  ];
}

function hasRightSign(terms: readonly Term[], { parameters }: Problem): boolean {
  return Math.sign(integratorGainOf(terms, parameters)) === Math.sign(parameters.ki);
}

/** The gain that the integrator would have with the integral's taps alone, unreduced. */
function nominalGain({ parameters: { ki, lambda, sampleTime } }: Problem, length: number): number {
  const remainder = Math.ceil(lambda) - lambda;
  return ki * sampleTime ** -remainder * grunwaldCoefficients(remainder - 1, length)[length];
}

function isFar(gain: number, nominal: number, factor: number = 3): boolean {
  return nominal !== 0 && !(gain / nominal > 1 / factor && gain / nominal < factor);
}

/** Names the nearest order, in this form or the time-varying one, whose integrator was checked. */
function adviseOnSign({ length, taper, timeVarying }: FirbtForm, order: number, problem: Problem): string {
  const nominal = nominalGain(problem, length);
  const advice = (timeVarying ? [true] : [false, true]).flatMap((separate) => {
    const family = firbtFamily(problem, { length, taper, timeVarying: separate }, order + 12);
    const right = Array.from({ length: Math.max(family.rank - order, 0) + 1 }, (_, i) => order + i)
      .map((k) => ({ k, gain: integratorGainOf(family.terms(k), problem.parameters) }))
      .filter(({ gain }) => gain / nominal > 0);
    const pick = right.find(({ gain }) => !isFar(gain, nominal)) ?? right.at(0);
    return pick
      ? [`order ${pick.k}${separate === timeVarying ? '' : ' with time-varying gains (firbt-tv)'}`]
      : [];
  });
  return advice.length > 0
    ? `Use ${advice.join(', or ')}.`
    : 'Give a tolerance instead of an order, or a longer length.';
}

function report(family: FirbtFamily, order: number, terms: Term[], problem: Problem): FirbtDesign {
  const { length, taper, timeVarying, rank, firIntegratorGain } = family;
  const options: FirbtOptions = problem.options;
  const { kd } = problem.parameters;
  const [gain, nominal] = [integratorGainOf(terms, problem.parameters), nominalGain(problem, length)];
  const notes: string[] = [];
  if (rank < (options.order ?? 0))
    notes.push(`The filter is exact at order ${rank}, so the order ${order} was lowered to that.`);
  if (timeVarying && !options.timeVarying)
    notes.push(
      'No order with fixed gains met the tolerance with a sound integrator, so this is the time-varying form.',
    );
  if (isFar(gain, nominal)) {
    const remedy = `${options.tolerance ? 'Tighten the tolerance' : 'Raise the order'}${timeVarying || kd === 0 ? '' : ', or use time-varying gains (firbt-tv)'}.`;
    notes.push(
      `The integrator's gain ${brief(gain)} is far from the ${brief(nominal)} that ki implies at this length, so the response below the band is off. ${remedy}`,
    );
  }
  const firOrder = Math.min(order, rank);
  return {
    ...assemble(timeVarying ? 'firbt-tv' : 'firbt', terms, problem, notes),
    firOrder,
    length,
    taper,
    timeVarying,
    hankelSingularValues: family.hankelSingularValues.slice(0, firOrder),
    firIntegratorGain,
  };
}
