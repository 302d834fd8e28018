import { Complex, zeros } from '@mor/linalg';
import { unlessBreakdown } from '@mor/linalg/internal';
import { remembered, reusable } from '../model/reusable.js';
import { copyModel, type DenseStateSpace, type StateSpace } from '../model/state-space.js';
import { witnessOf } from '../response/witness.js';
import { cancellation, discrepancy } from './accuracy.js';
import { type JudgedForm, judgePoles } from './pole-verdicts.js';
import {
  extendedRoute,
  fitsExtendedRoute,
  plainRoute,
  shiftInvertRoute,
  type Triangularization,
  withPorts,
} from './routes.js';
import { scaleStates } from './scaling.js';

/** A model with an upper quasi-triangular A, on which matrix equations and responses need no further factorisation. */
export interface SchurRealization extends JudgedForm {
  /** About how far its response is from that of the given matrices, as a share of the peak gain. */
  readonly accuracy: number;
  /** Set if the plain route was not accurate enough. */
  readonly rerouted?: true;
}

/** The accuracy at which no other route is tried. Up to `states`, trying costs next to nothing. */
const ENOUGH = { states: 100, small: 1e-11, large: 1e-8 };
/** Another route must be this many times as accurate to be taken. */
const WORTHWHILE = 4;
/** Poles that span less than this ratio gain nothing from a shift and inversion. */
const STIFF = 1e3;
/** Powers of a matrix lose about the square of its nonnormality, in units of rounding. */
const NEARLY_NORMAL = 100;

/** The one Schur form of a model. It is shared between the users of a reusable model, who must not modify it. */
export function schurRealization(system: StateSpace): SchurRealization {
  return remembered(system, 'schur', () => confirmedForm(system, system, firstRoute(system)));
}

/** The poles with their verdicts. Where the plain route leaves none in doubt, the response is not checked. */
export function judgedPoles(system: StateSpace): JudgedForm {
  const first = firstRoute(system);
  if (first.resolved.every(Boolean)) return judgePoles(system, first);
  return remembered(system, 'schur', () => confirmedForm(system, system, first));
}

/**
 * The model to take powers or exponentials of, with its accuracy. Those of a matrix far from normal cancel, so it needs
 * its Schur form. Any other is only scaled, which keeps the digits of an early response far below the peak gain.
 */
export function transientForm(given: StateSpace): Pick<SchurRealization, 'system' | 'accuracy'> {
  const system = reusable(given);
  const form = schurRealization(system);
  const isNearlyNormal = firstRoute(system).nonnormality < NEARLY_NORMAL;
  return form.rerouted || !isNearlyNormal ? form : { system: scaleStates(system), accuracy: form.accuracy };
}

function firstRoute(system: StateSpace): Triangularization {
  return remembered(system, 'plain route', () => plainRoute(system, system));
}

/**
 * The Schur form of `carrier`, which is the model with any further inputs and outputs. Where rounding may have damaged
 * the plain route, its response is compared with the witness, and other routes are tried until one agrees.
 */
export function confirmedForm(
  system: StateSpace,
  carrier: StateSpace,
  first: Triangularization = plainRoute(carrier, system),
): SchurRealization {
  const enough = system.states <= ENOUGH.states ? ENOUGH.small : ENOUGH.large;
  const plain = judgePoles(system, first);
  const expected = Math.max(
    first.sensitivity,
    cancellation({ ...plain, system: withPorts(plain.system, system) }),
  );
  if (expected <= enough) return { ...plain, accuracy: expected };

  const witness = witnessOf({ ...system, D: zeros(system.outputs, system.inputs) });
  const checked = (form: JudgedForm): SchurRealization => ({
    ...form,
    accuracy: discrepancy({ ...form, system: withPorts(form.system, system) }, witness),
  });
  const suspects = first.resolved.filter((resolved, i) => !resolved && first.poles[i].im >= 0).length;
  let best = checked(plain);
  for (const route of otherRoutes(system, carrier, plain)) {
    if (best.accuracy <= enough && unplaced(best) === 0) break;
    const found = unlessBreakdown(() => checked(judgePoles(system, route(), suspects)));
    if (!found) continue;
    const placesMore =
      unplaced(found) < unplaced(best) && found.accuracy <= Math.max(WORTHWHILE * best.accuracy, enough);
    if (placesMore || WORTHWHILE * found.accuracy < best.accuracy) best = { ...found, rerouted: true };
  }
  return best;
}

function* otherRoutes(
  system: StateSpace,
  carrier: StateSpace,
  { poles, verdicts }: JudgedForm,
): Generator<() => Triangularization> {
  const sizes = poles.filter((_, i) => !verdicts[i].onBoundary).map(Complex.abs);
  const fastest = sizes.reduce((most, size) => Math.max(most, size), 0);
  const slowest = sizes.reduce((least, size) => Math.min(least, size || least), fastest);
  if (system.sampleTime === 0 && fastest > STIFF * slowest) {
    // The first shift favours the slow poles, which mostly hold the peak gain; the second is fair to all.
    for (const share of [0.2, 0.5])
      yield () => shiftInvertRoute(carrier, system, slowest * (fastest / slowest) ** share);
  }
  if (fitsExtendedRoute(system)) yield () => extendedRoute(carrier, system);
}

/** How many poles are in doubt although they are not known to lie on the boundary to rounding. */
function unplaced({ verdicts }: JudgedForm): number {
  return verdicts.filter(({ side, onBoundary }) => side === 'undecided' && !onBoundary).length;
}

/** The same transfer function with scaled states, no E and an upper quasi-triangular A. */
export function schurForm(system: StateSpace): DenseStateSpace {
  return copyModel(schurRealization(system).system);
}

/** The poles that are not known to be stable. The marginal ones are given on the boundary. */
export function unstablePolesOf({ poles, verdicts }: JudgedForm): Complex[] {
  return verdicts.flatMap(({ side, onBoundary }, i) =>
    side === 'stable' ? [] : (side === 'marginal' && onBoundary?.point) || poles[i],
  );
}

/** Whether a pole lies at zero frequency to rounding, even a multiple one that rounding has scattered. */
export function hasIntegrator({ system, verdicts }: JudgedForm): boolean {
  const rest = Number(system.sampleTime > 0);
  return verdicts.some(({ onBoundary }) => onBoundary?.point.re === rest && onBoundary.point.im === 0);
}

/** The poles, with those that rounding has moved off the boundary put back on it. */
export function settledPoles({ poles, verdicts }: JudgedForm): Complex[] {
  return poles.map((pole, i) => verdicts[i].onBoundary?.point ?? pole);
}
