// The meter works on transformed copies, which the reduction may have used too. Its figures stand only where those
// copies agree with the witness, at the frequencies that decide them.
import { Complex, type ComplexMatrix, MorError } from '@mor/linalg';
import { unlessBreakdown } from '@mor/linalg/internal';
import { evaluateDense } from '../model/evaluate.js';
import { magnitudeOf, type Witness } from '../response/witness.js';
import { axisPoint } from '../schur/boundary.js';
import { chooseProbes, type Landscape, type Probe, probeAt } from '../schur/probes.js';
import { type Distance, distance } from './distance.js';
import { rememberSamples, type Setting, type Subject } from './subject.js';

/** How a subject compares with its witness, in the norm of a setting. */
interface Comparison {
  /** The difference of the two. */
  readonly discrepancy: number;
  /** The error of the witness. Where it fails, that is the whole response. */
  readonly noise: number;
  /** What one more rounding of the given entries would change. */
  readonly sensitivity: number;
}

/** A window is probed where the response has been damped by this many factors of e up to its end. */
const DAMPING = 2;
/** A discrepancy of this many times the noise of the witness is more than the rounding of a sample. */
const SIGNIFICANT = 1e3;
/** The budget for measuring from the witness alone, in the units of `DirectSolver.cost`. */
const DIRECT_BUDGET = 1e7;
/** About how many samples such a measurement takes, and how many more for each pole. */
const SAMPLES = { base: 400, perPole: 8 };

/**
 * The distance of two subjects, once the witness has seen it. Unless they agree to the share `agreement` of the figure,
 * it is measured anew from the witness. Where that cannot be done, it comes with its uncertainty. Nor is a figure exact
 * that is smaller than the effect of rounding the entries: no ordinary evaluation of the model could show it.
 */
export function confirm(
  found: Distance,
  subjects: readonly [Subject, Subject],
  setting: Setting,
  agreement: number,
): Distance {
  if (found.value === Infinity) return found;
  const [first, second] = subjects.map((subject) => compare(subject, setting, found.at));
  const [discrepancy, noise, sensitivity] = (['discrepancy', 'noise', 'sensitivity'] as const).map(
    (name) => first[name] + second[name],
  );
  const qualified = (figure: Distance, uncertainty: number): Distance => ({
    ...figure,
    ...(uncertainty > agreement * figure.value && { exact: false, uncertainty }),
    ...(sensitivity > figure.value && { exact: false, sensitivity }),
  });
  if (discrepancy <= agreement * found.value) return qualified(found, Math.max(discrepancy, noise));
  const isRounding = discrepancy <= SIGNIFICANT * noise;
  const direct = isRounding ? undefined : directDistance(subjects, setting);
  if (direct) return qualified(direct, noise);
  // The rounding of a whole response says nothing of a window that holds a tiny part of it.
  const value = isRounding && setting.window ? found.value : Math.max(found.value, discrepancy);
  return qualified({ ...found, value }, Math.max(discrepancy, noise));
}

/** Compares a subject with its witness at its own probes, and at the frequency of a peak. */
function compare(subject: Subject, setting: Setting, peak: number = Infinity): Comparison {
  const { model, witness } = subject;
  if (!witness) return { discrepancy: 0, noise: 0, sensitivity: 0 };
  const { norm, discrete } = setting;
  const { landscape, band, decay, amplification } = probedLine(subject, setting);
  const valuesAt = (frequencies: readonly number[]): ComplexMatrix[] =>
    evaluateDense(
      model,
      frequencies.map((frequency) => axisPoint(frequency, discrete, decay)),
    );
  const gains = (frequencies: readonly number[]): number[] => valuesAt(frequencies).map(magnitudeOf);
  const probes: Probe[] = [
    ...chooseProbes(landscape, band, gains, witness.cost),
    ...(peak < Infinity ? [probeAt(landscape, peak)] : []),
  ];
  const seen = valuesAt(probes.map(({ frequency }) => frequency)).map((value, k): Comparison => {
    const truth = witness.at(axisPoint(probes[k].frequency, discrete, decay));
    return {
      discrepancy: truth ? magnitudeOf(value.minus(truth.value)) : 0,
      noise: truth?.error ?? magnitudeOf(value),
      sensitivity: truth?.sensitivity ?? 0,
    };
  });
  // A resonance of height δ and half-width w holds the energy δ² w.
  const inNorm = (name: keyof Comparison): number =>
    amplification *
    Math.max(...seen.map((entry, k) => entry[name] * (norm === 'h2' ? Math.sqrt(probes[k].width) : 1)));
  return { discrepancy: inNorm('discrepancy'), noise: inNorm('noise'), sensitivity: inNorm('sensitivity') };
}

/**
 * Where a setting is probed. The response up to a time T is decided on a line `Re s = α` just beyond every pole. An
 * error that is seen there grows with the response, by the `amplification`.
 */
function probedLine(
  { landscape }: Subject,
  { band, window, discrete }: Setting,
): { landscape: Landscape; band: readonly [number, number]; decay: number; amplification: number } {
  const whole = [0, discrete ? Math.PI : Infinity] as const;
  const end = window?.[1] ?? Infinity;
  if (end === Infinity) return { landscape, band: (!window && band) || whole, decay: 0, amplification: 1 };
  const growth = landscape.poles.reduce((fastest, { re }) => Math.max(fastest, re), 0);
  const decay = growth + DAMPING / end;
  const poles = landscape.poles.map(({ re, im }) => Complex.of(re - decay, im));
  return { landscape: { poles, marginal: [] }, band: whole, decay, amplification: Math.exp(growth * end) };
}

/** The distance from samples of the witnesses alone, if the setting allows that and it is affordable. */
function directDistance(subjects: readonly [Subject, Subject], setting: Setting): Distance | undefined {
  const { window, discrete, band = [0, discrete ? Math.PI : Infinity] } = setting;
  const total = (measure: (subject: Subject) => number): number =>
    measure(subjects[0]) + measure(subjects[1]);
  const samples = SAMPLES.base + SAMPLES.perPole * total(({ poles }) => poles.length);
  const meetsPole = ({ landscape }: Subject): boolean =>
    landscape.marginal.some(({ frequency }) => frequency >= band[0] && frequency <= band[1]);
  if (
    window ||
    subjects.some(meetsPole) ||
    samples * total(({ witness }) => witness?.cost ?? 0) > DIRECT_BUDGET
  )
    return undefined;
  const [first, second] = subjects.map((subject) =>
    subject.witness ? { ...subject, at: rememberSamples(sampler(subject.witness, discrete)) } : subject,
  );
  return unlessBreakdown(() => distance(first, second, { ...setting, band }, { estimate: true }));
}

function sampler(witness: Witness, discrete: boolean): (frequencies: number[]) => ComplexMatrix[] {
  return (frequencies) =>
    frequencies.map((frequency) => {
      const truth = witness.at(axisPoint(frequency, discrete));
      if (truth) return truth.value;
      throw new MorError('singular', 'The model has a pole on the frequency axis, to working precision.');
    });
}
