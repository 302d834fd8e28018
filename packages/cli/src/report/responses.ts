import {
  fPoles,
  fractionalFrequencyResponse,
  type FractionalStateSpace,
  stabilityContour,
} from '@mor/fractional';
import { Complex, DenseMatrix, subtract } from '@mor/linalg';
import { type Band, feedback, series, type StateSpace } from '@mor/lti';
import {
  bodeFigure,
  errorFigure,
  imageFigure,
  poleFigure,
  type SampledResponse,
  type SampledStep,
  sampleResponses,
  stepFigure,
} from '@mor/plot';
import {
  type Model,
  type ReduceOptions,
  type Reduction,
  simulate,
  type SimulationOptions,
} from '@mor/reduce';
import type { Sections } from './page.js';

/** A reduction with all that led to it. */
export interface Evidence {
  readonly source: string;
  readonly full: Model;
  readonly result: Reduction;
  readonly options: ReduceOptions;
}

type Timed = Extract<Model, { sampleTime: number }>;

/** A grid that is even on a logarithmic axis. */
export function logGrid(low: number, high: number): number[] {
  const count = 400;
  return Array.from({ length: count }, (_, k) => Math.min(high, low * (high / low) ** (k / (count - 1))));
}

/** The two models, or their responses within a range of frequencies. */
type Responses = (range?: Band) => Record<string, StateSpace | SampledResponse>;

/** A little more than a band that would be a sliver of the whole axis. */
function closeUp(band: Band | undefined, sampleTime: number): Band | undefined {
  if (!band || !(band[1] < 10 * band[0])) return undefined;
  const margin = (band[1] / band[0]) ** 0.25;
  return [band[0] / margin, Math.min(band[1] * margin, Math.PI / sampleTime)];
}

function frequencySections(models: Responses, { result, options }: Evidence): Sections {
  const { band, inputWeight, outputWeight, plant } = options;
  const range = closeUp(band, (result.model as Timed).sampleTime);
  const weighted = inputWeight ?? outputWeight ?? plant;
  const weights = Object.entries({ 'input weight': inputWeight, 'output weight': outputWeight }).flatMap(
    ([name, weight]) => (weight?.kind === 'state-space' ? [[name, weight] as const] : []),
  );
  let samples: ReturnType<typeof sampleResponses> | undefined;
  const sampled = (): NonNullable<typeof samples> => (samples ??= sampleResponses(models(), { band }));
  // A bound on a weighted error does not hold for the curve that is drawn.
  const errorBound =
    weighted || options.window
      ? null
      : (result.errorBound ?? (result.details.peakErrorBound as number | undefined));
  return {
    'In the band':
      range &&
      (() => {
        const near = sampleResponses(models(range), { band, range });
        return { figures: [errorFigure(near, { band }), bodeFigure(near, { band })] };
      }),
    'Frequency response': () => ({ figures: [bodeFigure(sampled(), { band })] }),
    Error: () => ({
      text: `The gain of the full model and of the difference, over all channels${weighted ? ', without the weights' : ''}.`,
      figures: [errorFigure(sampled(), { band, errorBound })],
    }),
    Weights:
      weights.length > 0 &&
      (() => ({
        figures: weights.map(([name, weight]) =>
          bodeFigure(
            { [name]: weight },
            { phase: false, frequencies: sampled().full.frequencies, channels: [{ input: 0, output: 0 }] },
          ),
        ),
      })),
  };
}

function simulatedStep(model: Timed, options: SimulationOptions): SampledStep {
  const { times = [], outputs, exact } = simulate(model, options);
  const at = (k: number): DenseMatrix =>
    DenseMatrix.generate(model.outputs, model.inputs, (i, j) => outputs.get(k, i + j * model.outputs));
  return { times, values: Array.from(times, (_, k) => at(k)), exact: exact || model.kind === 'fractional' };
}

function stepSection(
  full: Timed,
  reduced: Timed,
  { window }: ReduceOptions,
  byDefault?: number,
): Sections[string] {
  return () => {
    const first = simulatedStep(full, {
      duration: window && window[1] < Infinity ? 2 * window[1] : byDefault,
    });
    const duration = first.times[first.times.length - 1];
    return {
      figures: [stepFigure({ full: first, reduced: simulatedStep(reduced, { duration }) }, { window })],
    };
  };
}

function linearSections(full: StateSpace, reduced: StateSpace, evidence: Evidence): Sections {
  const { plant } = evidence.options;
  return {
    'Closed loop':
      plant &&
      (() => ({
        text: 'The outputs of the plant after a step of the reference, with each controller in the loop.',
        figures: [
          stepFigure({ full: feedback(series(full, plant)), reduced: feedback(series(reduced, plant)) }),
        ],
      })),
    ...frequencySections(() => ({ full, reduced }), evidence),
    'Step response': () => ({
      figures: [stepFigure({ full, reduced }, { window: evidence.options.window })],
    }),
    Poles: () => ({ figures: [poleFigure({ full, reduced })] }),
  };
}

function fractionalSections(
  full: FractionalStateSpace,
  reduced: FractionalStateSpace | StateSpace,
  evidence: Evidence,
): Sections {
  const { alpha } = full;
  const { sampleTime } = reduced;
  const responses: Responses = (range) => {
    const nyquist = Math.PI / sampleTime;
    // The slowest f-pole λ shows near |λ|^(1/α).
    const corners =
      typeof alpha === 'number'
        ? fPoles(full).map((pole) => Complex.abs(pole) ** (1 / alpha) / (full.sampleTime || 1))
        : [];
    const wanted = [...corners, ...(evidence.options.band ?? [])].filter((frequency) => frequency > 0);
    const lowest = Math.max(nyquist * 1e-9, Math.min(nyquist * 1e-3, ...wanted) / 10);
    const frequencies = logGrid(...(range ?? [lowest, nyquist]));
    const sampled = (model: FractionalStateSpace): SampledResponse => ({
      frequencies,
      values: fractionalFrequencyResponse(model, frequencies),
    });
    return { full: sampled(full), reduced: reduced.kind === 'fractional' ? sampled(reduced) : reduced };
  };
  return {
    ...frequencySections(responses, evidence),
    'Step response': stepSection(full, reduced, evidence.options, 500 * sampleTime),
    Poles: () => {
      if (reduced.kind === 'state-space')
        return {
          text: 'Of the reduced model, which is an ordinary one.',
          figures: [poleFigure({ reduced })],
        };
      const contour = stabilityContour(alpha as number);
      const text = 'The f-poles, which are the eigenvalues of A. Those inside the contour are stable.';
      return { text, figures: [poleFigure({ full: fPoles(full), reduced: fPoles(reduced) }, { contour })] };
    },
  };
}

function imageSections(full: Model, reduced: Model): Sections {
  const samples = full.kind === 'kernel' ? Math.max(full.kernel.rows, full.kernel.columns) + 8 : 32;
  return {
    'Impulse response': () => {
      const [exact, approximate] = [full, reduced].map(
        (model) => simulate(model, { input: 'impulse', samples }).outputs,
      );
      return {
        figures: [
          imageFigure({ full: exact, reduced: approximate }),
          imageFigure({ difference: subtract(exact, approximate) }),
        ],
      };
    },
  };
}

/** The responses of the two models side by side: whichever their kind has. */
export function responseSections(evidence: Evidence): Sections {
  const { full, result, options } = evidence;
  if (!('sampleTime' in full)) return imageSections(full, result.model);
  if (full.kind === 'state-space') return linearSections(full, result.model as StateSpace, evidence);
  if (full.kind === 'fractional')
    return fractionalSections(full, result.model as FractionalStateSpace | StateSpace, evidence);
  const reduced = result.model as typeof full;
  const linearPart = (model: typeof full): StateSpace => ({ ...model, kind: 'state-space' });
  return {
    'Step response': stepSection(full, reduced, options),
    Poles: () => ({
      text: 'Of the linear part.',
      figures: [poleFigure({ full: linearPart(full), reduced: linearPart(reduced) })],
    }),
  };
}
