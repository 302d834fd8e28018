import { type PlainGramians, stabilityDepth } from '@mor/lti/internal';

/**
 * The stable poles that act like integrators: a wide gap parts them from the others, both in their distance from the
 * boundary and in the singular values. Truncation would keep them anyway, but a projection moves a pole by the
 * rounding of the fastest one, and that alone would swamp the error of the rest. `boundary` lies in the gap.
 */
export function slowCluster({
  form,
  system,
  balancing,
}: PlainGramians): { count: number; boundary: number } | null {
  const depths = Float64Array.from(form?.poles ?? [], (pole) =>
    stabilityDepth(pole, system.sampleTime),
  ).sort();
  const { singularValues: values, rank } = balancing;
  for (let count = Math.min(rank, depths.length - 1, values.length - 1); count > 0; count--) {
    if (depths[count] > 1e4 * depths[count - 1] && values[count - 1] > 1e4 * values[count])
      return { count, boundary: Math.sqrt(depths[count] * depths[count - 1]) };
  }
  return null;
}
