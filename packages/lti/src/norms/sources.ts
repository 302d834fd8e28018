import { gramianFactors } from '../gramians/plain.js';
import { standIn } from '../gramians/stand-in.js';
import type { StateSpace } from '../model/state-space.js';
import type { RunOptions } from '../reduction/progress.js';
import { schurRealization, unstablePolesOf } from '../structure/schur-form.js';
import { stableDecomposition } from '../structure/split.js';
import type { Sources } from './gauge.js';
import { type Setting, subjectOf } from './subject.js';

/** Below this many states a stand-in saves nothing. */
const leastCompressed = 150;

/** The sources of a reusable model, or of its stable part. */
export function sourcesOf(
  system: StateSpace,
  part: 'all' | 'stable',
  setting: Setting,
  options: RunOptions,
): Sources {
  const realization = part === 'all' ? schurRealization(system) : stableDecomposition(system).stable;
  return {
    standIn() {
      const { states } = realization.system;
      if (states < leastCompressed || unstablePolesOf(realization).length > 0) return null;
      const gramians = gramianFactors(system, options);
      return gramians.balancing.rank < 0.7 * states ? standIn(gramians) : null;
    },
    standInIsExact: true,
    whole: () => subjectOf(realization, setting),
  };
}
