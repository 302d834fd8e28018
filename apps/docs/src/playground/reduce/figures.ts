import type { StateSpace } from '@mor/lti';
import {
  bodeFigure,
  errorFigure,
  type Figure,
  imageFigure,
  lineFigure,
  sampleResponses,
  singularValueFigure,
  stepFigure,
} from '@mor/plot';
import { type Model, modelSingularValues, type ReducerOptions, type Reduction, simulate } from '@mor/reduce';

type Drawing = (reduction: Reduction) => Figure[];

/** Evaluates the full model once. `draw` then shows any of its reductions beside it. */
export function prepareFigures(
  system: Model,
  options: ReducerOptions,
): { draw: Drawing; frequencies: ArrayLike<number> } {
  const { draw, frequencies = [] } =
    system.kind === 'state-space'
      ? linearFigures(system, options)
      : { draw: simulatedFigures(system, options) };
  let plainValues: readonly Float64Array[] | undefined;
  const valuesFigure = ({ singularValues, order }: Reduction): Figure => {
    const [first, second] =
      singularValues.length > 0 ? singularValues : (plainValues ??= modelSingularValues(system).values);
    return singularValueFigure(second ? { vertical: first, horizontal: second } : first, {
      order: [order].flat()[0],
      title: 'Singular values',
      yLabel: 'Singular value',
    });
  };
  return { frequencies, draw: (reduction) => draw(reduction).toSpliced(2, 0, valuesFigure(reduction)) };
}

function linearFigures(
  system: StateSpace,
  { band, window }: ReducerOptions,
): ReturnType<typeof prepareFigures> {
  const { full } = sampleResponses({ full: system }, { band });
  const draw: Drawing = ({ model, error, errorBound }) => {
    if (model.kind !== 'state-space') return [];
    const samples = sampleResponses({ full, reduced: model });
    return [
      bodeFigure(samples, { band, title: 'Bode plot' }),
      errorFigure(samples, { band, errorBound: error.norm === 'hinf' ? errorBound : null, title: 'Error' }),
      ...(window ? [stepFigure({ full: system, reduced: model }, { window, title: 'Step response' })] : []),
    ];
  };
  return { draw, frequencies: full.frequencies };
}

/** Any kind of model can be simulated. */
function simulatedFigures(system: Model, { window }: ReducerOptions): Drawing {
  const input = system.kind === 'roesser' || system.kind === 'kernel' ? 'impulse' : 'step';
  const { times, outputs, names } = simulate(system, { input });
  return ({ model }) => {
    if (!times) {
      const reduced = simulate(model, { input, samples: outputs.rows }).outputs;
      return [imageFigure({ full: outputs, reduced }, { title: 'Impulse response' })];
    }
    const reduced = simulate(model, { duration: times.at(-1), samples: times.length }).outputs;
    const series = { full: outputs.getColumn(0), reduced: reduced.getColumn(0) };
    const error = series.full.map((value, index) => series.reduced[index] - value);
    const axes = { x: times, window, xLabel: 'Time (s)', yLabel: `Output ${names[0]}` };
    return [
      lineFigure({ ...axes, series, title: 'Step response' }),
      lineFigure({ ...axes, series: { error }, title: 'Error of the step response' }),
    ];
  };
}
