import {
  type CCode,
  closedLoop,
  designFopid,
  exactFopid,
  exportC,
  type FopidMethod,
  type FopidParameters,
} from '@mor/fopid';
import { type Progress, transferFunction } from '@mor/lti';
import { bodeFigure, sampleResponses, stepFigure } from '@mor/plot';
import { brief, type Findings } from '../findings';

export interface FopidRequest extends FopidParameters {
  readonly method: FopidMethod;
  readonly order: number;
}

export interface FopidFindings extends Findings {
  readonly code: CCode;
}

/** The speed of the DC motor of Stanisławski, Rydel and Li (2022) against its voltage. */
const motor = transferFunction({ numerator: [135.132], denominator: [0.875, 1] });
const SIMULATED_SECONDS = 5;

export function designController(
  request: FopidRequest,
  onProgress: (progress: Progress) => void,
): FopidFindings {
  const design = designFopid({ ...request, plant: motor, onProgress });
  const loop = closedLoop(design, motor, { duration: SIMULATED_SECONDS });
  const { band, relative } = design.error;

  const { reduced } = sampleResponses({ reduced: design.model }, { range: [band[0] / 30, band[1]] });
  const { frequencies } = reduced;
  const exact = { frequencies, values: Array.from(frequencies, exactFopid(request).response) };
  const step = (values: Float64Array) => ({ times: loop.times.subarray(0, values.length), values });
  const { stable, overshoot, phaseMargin } = loop.reduced;
  return {
    facts: {
      States: String(design.order),
      'Relative error in the band': `${brief(100 * relative)}%`,
      'Closed loop': stable ? 'stable' : 'unstable',
      'Phase margin': `${brief(phaseMargin)}°`,
      Overshoot: overshoot === null ? 'unbounded' : `${brief(100 * overshoot)}%`,
    },
    warnings: design.warnings,
    figures: [
      bodeFigure({ exact, reduced }, { band, title: 'Controller' }),
      stepFigure(
        { exact: step(loop.exact.output), reduced: step(loop.reduced.output) },
        { title: 'Closed loop on the motor 135.132 / (0.875 s + 1)' },
      ),
    ],
    code: exportC(design),
  };
}
