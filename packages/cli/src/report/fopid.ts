import { exactFopid, type FirbtDesign, type FopidDesign, type LoopComparison } from '@mor/fopid';
import { Complex } from '@mor/linalg';
import { frequencyResponse } from '@mor/lti';
import { bodeFigure, lineFigure, singularValueFigure, stepFigure } from '@mor/plot';
import type { Verdict } from '@mor/plot/static';
import type { Printer } from '../printer.js';
import { counted, figure, yesOrNo } from '../text/format.js';
import { loopTable } from '../text/loop.js';
import { span } from '../text/phrases.js';
import { page, type Section, type Sections } from './page.js';
import { logGrid } from './responses.js';

type Design = FopidDesign & Partial<FirbtDesign>;

function verdicts(
  { order, firOrder, error, integratorGain, stable, loop }: Design,
  tolerance?: number,
): Verdict[] {
  const target = tolerance === undefined ? '' : `target ${figure(tolerance)}; `;
  const verdict = (label: string, holds: boolean, detail: string): Verdict => ({
    label,
    value: yesOrNo(holds),
    detail,
    status: holds ? 'good' : 'bad',
  });
  return [
    { label: 'Order', value: firOrder ?? order, detail: `${counted(order, 'state')} in all` },
    {
      label: 'Worst relative error',
      value: figure(error.relative),
      detail: `${target}${span(error.band, 'rad/s')}; an estimate`,
      status: tolerance === undefined ? undefined : 'good',
    },
    { label: 'Integrator gain', value: integratorGain === 0 ? 'none' : figure(integratorGain) },
    verdict('Stable', stable, integratorGain === 0 ? 'the controller alone' : 'apart from the integrator'),
    ...(loop
      ? [
          verdict(
            'Loop stable',
            loop.reduced.stable,
            `with the exact controller: ${yesOrNo(loop.exact.stable)}`,
          ),
        ]
      : []),
  ];
}

function loopSection(loop: LoopComparison): Section {
  const [columns, ...rows] = loopTable(loop);
  const curves = (signal: 'output' | 'control', yLabel: string) => {
    // A diverging response ends early.
    const padded = (values: Float64Array): Float64Array => loop.times.map((_, k) => values[k] ?? NaN);
    const series = { exact: padded(loop.exact[signal]), reduced: padded(loop.reduced[signal]) };
    return lineFigure({ x: loop.times, series, xLabel: 'Time (s)', yLabel });
  };
  return {
    text: 'A unit step of the reference, with no limits on the output of the controller.',
    table: { columns: ['', ...columns.slice(1)], rows },
    figures: [curves('output', 'Output of the plant'), curves('control', 'Output of the controller')],
  };
}

/** The page of `mor fopid --report`. */
export function fopidReport(design: Design, tolerance: number | undefined, printer: Printer): string {
  const { parameters, method, model, error, loop, length, hankelSingularValues } = design;
  const { kp, ki, kd, lambda, mu, sampleTime } = parameters;
  const { band } = error;
  const controller = exactFopid(parameters);
  const frequencies = logGrid(band[0] / 10, Math.PI / sampleTime);
  const exact = frequencies.map((frequency) => controller.response(frequency));
  const reduced = frequencyResponse(model, frequencies).map((value) => value.get(0, 0));
  const relative = exact.map(
    (value, k) => Complex.abs(Complex.subtract(reduced[k], value)) / Complex.abs(value),
  );

  const terms = [kp !== 0 && `${kp}`, ki !== 0 && `${ki} / s^${lambda}`, kd !== 0 && `${kd} s^${mu}`].filter(
    Boolean,
  );
  const head = {
    title: `Fractional PID controller with ${counted(design.order, 'state')}`,
    summary: `C(s) = ${terms.join(' + ').replaceAll('+ -', '− ')}, sampled every ${sampleTime} s. Method: ${method}${length ? `, with a memory of ${length} samples` : ''}.`,
    verdicts: verdicts(design, tolerance),
  };
  const sections: Sections = {
    'Closed loop': loop && (() => loopSection(loop)),
    'Frequency response': () => ({
      text: 'The exact controller has its whole memory. The error is measured in the shaded band.',
      figures: [
        bodeFigure(
          { exact: { frequencies, values: exact }, reduced: { frequencies, values: reduced } },
          { band },
        ),
      ],
    }),
    'Relative error': () => ({
      figures: [
        lineFigure({
          x: frequencies,
          series: { error: relative },
          xLabel: 'Frequency (rad/s)',
          yLabel: '|Cr / C − 1|',
          logX: true,
          logY: true,
          band,
        }),
      ],
    }),
    'Step response': () => {
      const samples = Math.min(1e5, Math.max(100, Math.round((2 * Math.PI) / (band[0] * sampleTime))));
      const times = Float64Array.from({ length: samples }, (_, k) => k * sampleTime);
      const values = controller.simulate(new Float64Array(samples).fill(1));
      return {
        text: 'Of the controller alone, for one period of the lowest frequency of the band.',
        figures: [stepFigure({ exact: { times, values }, reduced: model })],
      };
    },
    'Hankel singular values':
      hankelSingularValues &&
      (() => ({
        text: 'Those of the filter that are kept.',
        figures: [singularValueFigure(hankelSingularValues)],
      })),
  };
  return page(head, sections, printer);
}
