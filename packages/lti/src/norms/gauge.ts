import { Complex, zeros } from '@mor/linalg';
import type { StandIn } from '../gramians/plain.js';
import { lazy } from '../model/reusable.js';
import type { SchurRealization } from '../structure/schur-form.js';
import { type Distance, distance } from './distance.js';
import { constantSubject, type Setting, type Subject, subjectOf } from './subject.js';

/** Measures one full model, and its distance from others, in one setting. */
export interface Gauge {
  norm(): Distance;
  /** The norm; where only the impulse through D makes it infinite, the norm without D. */
  size(): Distance;
  distanceFrom(other: SchurRealization, estimate?: boolean): Distance;
}

/** A gauge that takes the first source whose own error is far below the distance that it finds. */
export function gaugeOf(sources: () => Iterable<StandIn>, setting: Setting): Gauge {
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
      known.push({ subject: subjectOf(source.realization, setting), noise, exact: source.exact });
      yield known[known.length - 1];
    }
    complete = true;
  }
  const measure = (compare: (full: Subject) => Distance): Distance => {
    let best: Distance = { value: Infinity, exact: false };
    for (const { subject, noise, exact } of references()) {
      const found = compare(subject);
      if (found.value >= 1e5 * noise) return { ...found, exact: found.exact && exact };
      best = { ...found, value: Math.max(found.value, noise), exact: false };
    }
    return best;
  };
  const from = (keepFeedthrough: boolean): Distance =>
    measure((full) => {
      const D = full.feedthrough;
      return distance(
        full,
        constantSubject(keepFeedthrough ? D : zeros(D.rows, D.columns), setting),
        setting,
      );
    });
  const norm = lazy(() => from(false));
  const size = lazy(() => (norm().value === Infinity && setting.norm === 'h2' ? from(true) : norm()));
  return {
    norm,
    size,
    distanceFrom(other, estimate) {
      const subject = subjectOf(other, setting);
      const negligible = size().value < Infinity ? 1e-13 * size().value : 0;
      return measure((full) => distance(full, subject, setting, { estimate, negligible }));
    },
  };
}

/** How much the weights, and for H2 the bandwidth, can enlarge a peak error of the stand-in. */
function amplification({ realization }: StandIn, setting: Setting): number {
  const { discrete, band } = setting;
  const plain: Setting = { norm: 'hinf', discrete };
  const gains = [setting.inputWeight, setting.outputWeight].map((weight) => {
    if (!weight) return 1;
    const none = constantSubject(zeros(weight.system.outputs, weight.system.inputs), plain);
    return distance(subjectOf(weight, plain), none, plain, { estimate: true }).value;
  });
  const fastest = discrete ? 1 : Math.max(0, ...realization.poles.map(Complex.abs));
  const bandwidth = Math.min(fastest, band ? band[1] - band[0] : Infinity);
  return gains[0] * gains[1] * (setting.norm === 'h2' ? Math.sqrt(bandwidth) : 1);
}
