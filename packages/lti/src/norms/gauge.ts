import { Complex, type RunOptions, zeros } from '@mor/linalg';
import { checkpoint } from '@mor/linalg/internal';
import type { StandIn } from '../gramians/plain.js';
import { lazy } from '../model/reusable.js';
import { AGREEMENT } from '../response/witness.js';
import { confirm } from './confirmation.js';
import { type Distance, distance, type Effort } from './distance.js';
import { constantSubject, type Setting, type Subject, subjectOf, type Witnessed } from './subject.js';

/** Measures one full model, and its distance from others, in one setting. An `estimate` is not confirmed. */
export interface Gauge {
  norm(): Distance;
  /** The norm; where only the impulse through D makes it infinite, the norm without D. */
  size(estimate?: boolean): Distance;
  distanceFrom(other: Witnessed, estimate?: boolean): Distance;
}

/** A form of the full model, with what vouches for it. */
export type Source = StandIn & Omit<Witnessed, 'realization'>;

/** A source serves a distance that is this many times its own error. */
const HEADROOM = 1e5;
/** A distance below this share of the norm is rounding noise. */
const NEGLIGIBLE = 1e-13;

/** A distance with the two subjects between which it was found. */
interface Reading {
  readonly found: Distance;
  readonly subjects: readonly [Subject, Subject];
}

/** A gauge that takes the first source whose own error is far below the distance that it finds. */
export function gaugeOf(sources: () => Iterable<Source>, setting: Setting, run: RunOptions): Gauge {
  const known: { subject: Subject; noise: number; exact: boolean }[] = [];
  let complete = false;
  function* references(): Generator<(typeof known)[number]> {
    yield* known;
    if (complete) return;
    // The costly steps behind the sources that are skipped here are remembered by the model.
    let skipped = known.length;
    for (const source of sources()) {
      if (skipped-- > 0) continue;
      const noise = source.error && source.error * amplification(source, setting);
      known.push({ subject: subjectOf(source, setting), noise, exact: source.exact });
      yield known[known.length - 1];
    }
    complete = true;
  }
  const read = (otherFor: (full: Subject) => Subject, effort?: Effort): Reading => {
    const readings: Reading[] = [];
    for (const { subject, noise, exact } of references()) {
      const subjects = [subject, otherFor(subject)] as const;
      const found = distance(...subjects, setting, effort);
      if (found.value >= HEADROOM * noise)
        return { subjects, found: { ...found, exact: found.exact && exact } };
      readings.push({ subjects, found: { ...found, value: Math.max(found.value, noise), exact: false } });
    }
    return readings[readings.length - 1];
  };
  const norm = lazy(() => read(({ feedthrough: D }) => constantSubject(zeros(D.rows, D.columns), setting)));
  const size = lazy(() =>
    norm().found.value === Infinity && setting.norm === 'h2'
      ? read(({ feedthrough }) => constantSubject(feedthrough, setting))
      : norm(),
  );
  // The probes of the full model hold its resonances, so a denominator needs none at its own peak.
  const confirmedSize = lazy(() =>
    confirm({ ...size().found, at: undefined }, size().subjects, setting, AGREEMENT.error),
  );
  return {
    norm: lazy(() => confirm(norm().found, norm().subjects, setting, AGREEMENT.norm)),
    size: (estimate) => (estimate ? size().found : confirmedSize()),
    distanceFrom(other, estimate) {
      const subject = subjectOf(other, setting);
      const { value } = size().found;
      const { found, subjects } = read(() => subject, {
        estimate,
        negligible: value < Infinity ? NEGLIGIBLE * value : 0,
      });
      if (found.value === Infinity) return found;
      if (estimate) return { ...found, exact: false };
      checkpoint(run, { stage: 'confirming the error' });
      return confirm(found, subjects, setting, AGREEMENT.error);
    },
  };
}

/** How much the weights, and for H2 the bandwidth, can enlarge a peak error of the stand-in. */
function amplification({ realization }: StandIn, setting: Setting): number {
  const { discrete, band } = setting;
  const plain: Setting = { norm: 'hinf', discrete };
  const gains = [setting.inputWeight, setting.outputWeight].map((weight) => {
    if (!weight) return 1;
    const { outputs, inputs } = weight.realization.system;
    const none = constantSubject(zeros(outputs, inputs), plain);
    return distance(subjectOf(weight, plain), none, plain, { estimate: true }).value;
  });
  const fastest = discrete ? 1 : Math.max(0, ...realization.poles.map(Complex.abs));
  const bandwidth = Math.min(fastest, band ? band[1] - band[0] : Infinity);
  return gains[0] * gains[1] * (setting.norm === 'h2' ? Math.sqrt(bandwidth) : 1);
}
