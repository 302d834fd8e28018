// How far the response of a Schur form is from that of the given matrices: as expected, and as the witness finds it.
import { frobeniusNorm, resolventProducts, zeros } from '@mor/linalg';
import { unlessBreakdown } from '@mor/linalg/internal';
import { evaluateDense } from '../model/evaluate.js';
import { magnitudeOf, type Witness } from '../response/witness.js';
import { axisPoint } from './boundary.js';
import type { JudgedForm } from './pole-verdicts.js';
import { chooseProbes, landscapeOf, probeAt } from './probes.js';

/** The share of the response that rounding B and C can change, seen at rest and at the sharpest resonance. */
export function cancellation(form: JudgedForm): number {
  const { A, B, C, sampleTime } = form.system;
  const landscape = landscapeOf([form], sampleTime > 0);
  if (landscape.poles.length === 0) return 0;
  const sharpest = landscape.poles.reduce((best, pole) =>
    Math.abs(pole.re) < Math.abs(best.re) ? pole : best,
  );
  const probes = [0, sharpest.im].map((frequency) => probeAt(landscape, frequency));
  const points = probes.map(({ frequency }) => axisPoint(frequency, sampleTime > 0));
  const residues = unlessBreakdown(() => resolventProducts(A, B, C, points))?.map(
    (value, k) => magnitudeOf(value) * probes[k].width,
  );
  return (Number.EPSILON * frobeniusNorm(B) * frobeniusNorm(C)) / Math.max(0, ...(residues ?? [])) || 0;
}

/** The largest difference from the witness at the probes, over the largest gain there. It is 1 if the witness fails. */
export function discrepancy(form: JudgedForm, witness: Witness): number {
  const discrete = form.system.sampleTime > 0;
  const model = { ...form.system, D: zeros(form.system.outputs, form.system.inputs) };
  const gains = (frequencies: readonly number[]): number[] =>
    evaluateDense(
      model,
      frequencies.map((frequency) => axisPoint(frequency, discrete)),
    ).map(magnitudeOf);
  const compare = (): number => {
    const probes = chooseProbes(
      landscapeOf([form], discrete),
      [0, discrete ? Math.PI : Infinity],
      gains,
      witness.cost,
    );
    const points = probes.map(({ frequency }) => axisPoint(frequency, discrete));
    let [difference, peak] = [0, 0];
    evaluateDense(model, points).forEach((value, k) => {
      const truth = witness.at(points[k]);
      difference = Math.max(difference, magnitudeOf(truth ? value.minus(truth.value) : value));
      peak = Math.max(peak, magnitudeOf(truth?.value ?? value));
    });
    return difference && difference / peak;
  };
  return unlessBreakdown(compare) ?? Infinity;
}
