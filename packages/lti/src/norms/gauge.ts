import { Complex, zeros } from '@mor/linalg';
import type { StandIn } from '../gramians/stand-in.js';
import { lazy } from '../model/reusable.js';
import type { SchurRealization } from '../structure/schur-form.js';
import { type Distance, distance } from './distance.js';
import { constantSubject, type Setting, type Subject, subjectOf } from './subject.js';

/** The ways in which a full model can be had. At least one gives a result. */
export interface Sources {
  /** Cheap, and good for distances well above its own error. */
  readonly standIn: () => StandIn | null;
  /** Whether a figure from the stand-in counts as exact. */
  readonly standInIsExact: boolean;
  /** The model itself, or `null` where that costs too much. */
  readonly whole: () => Subject | null;
}

/** Measures one full model, and its distance from others, in one setting. */
export interface Gauge {
  norm(): Distance;
  /** The norm; where only the impulse through D makes it infinite, the norm without D. */
  size(): Distance;
  distanceFrom(other: SchurRealization, estimate?: boolean): Distance;
}

/** A gauge that tries the stand-in first, and turns to the whole model for distances too small for it. */
export function gaugeOf(sources: Sources, setting: Setting): Gauge {
  const whole = lazy(sources.whole);
  const small = lazy(() => {
    const found = sources.standIn();
    return (
      found && {
        subject: subjectOf(found.realization, setting),
        noise: found.error * amplification(found, setting),
      }
    );
  });
  const measure = (compare: (full: Subject) => Distance): Distance => {
    const cheap = small();
    const first = cheap && compare(cheap.subject);
    const trusted = sources.standInIsExact ? 1e5 : 1e2;
    if (cheap && first && first.value >= trusted * cheap.noise)
      return { ...first, exact: first.exact && sources.standInIsExact };
    const full = whole();
    return full
      ? compare(full)
      : { ...first, value: Math.max(first?.value ?? 0, cheap?.noise ?? 0), exact: false };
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
