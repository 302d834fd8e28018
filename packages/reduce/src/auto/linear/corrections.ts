import { addIdentity, spectralNorm } from '@mor/linalg';
import { dcGain, type DenseStateSpace, type StateSpace } from '@mor/lti';
import { once } from '../plan.js';
import { bendToDcGain, shiftToDcGain } from './match-dc.js';
import { derive, leading, type LinearOptions, type LinearTrial, type Stage } from './stage.js';

type Correction = (model: DenseStateSpace, from: LinearTrial) => DenseStateSpace;

/** A stage that corrects the most accurate of the trials which lack a property. The poles stay, and the bound goes. */
function correctionStage(
  lacks: (trial: LinearTrial) => boolean,
  corrections: Record<string, Correction>,
): Stage {
  return (contest, earlier) =>
    leading(earlier.filter(lacks), 3).flatMap((from) =>
      Object.entries(corrections).flatMap(([step, correct]) =>
        derive(contest, from, step, (model) => ({
          ...from.outcome,
          errorBound: null,
          model: correct(model, from),
        })),
      ),
    );
}

/** The stages that give a model the properties which are to be kept. */
export function correctionStages(system: StateSpace, options: LinearOptions): Stage[] {
  const gain = once(() => dcGain(system, options));
  const dc = correctionStage(({ verdict }) => verdict.lacks === 'dc', {
    dc: (model) => bendToDcGain(model, gain(), options),
    'dc-shift': (model) => shiftToDcGain(model, gain()),
  });
  // The full model is passive, so the margin to make up is at most the peak error, which at most doubles.
  const passive = correctionStage(({ verdict, outcome }) => verdict.lacks === 'passive' && outcome.stable, {
    'passive-shift'(model, { verdict }) {
      const shift = -Number(verdict.details?.passivityMargin);
      return { ...model, D: addIdentity(model.D, 1.001 * shift + 1e-12 * spectralNorm(model.D)) };
    },
  });
  return [dc, passive];
}
