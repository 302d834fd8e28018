import { basename } from 'node:path';
import { singularValueFigure } from '@mor/plot';
import type { ReportSection, Verdict } from '@mor/plot/static';
import { modelSingularValues } from '@mor/reduce';
import type { Printer } from '../printer.js';
import { counted, figure, yesOrNo } from '../text/format.js';
import {
  boundPhrase,
  candidateColumns,
  candidateRow,
  findingPhrase,
  findings,
  isChosen,
  measurePhrase,
  orderOf,
  rivals,
} from '../text/phrases.js';
import { page } from './page.js';
import { type Evidence, responseSections } from './responses.js';

function verdicts({ full, result, options }: Evidence): Verdict[] {
  const { order, error, stable, errorBound } = result;
  const { tolerance } = options;
  const measure = `${measurePhrase(error.norm, options)}; ${error.exact ? 'exact' : 'an estimate'}`;
  return [
    { label: 'Order', value: [order].flat().join(' + '), detail: `from ${counted(orderOf(full), 'state')}` },
    {
      label: 'Relative error',
      value: figure(error.relative),
      detail: tolerance === undefined ? measure : `target ${figure(tolerance)}; ${measure}`,
      status: error.relative >= 1 ? 'bad' : tolerance === undefined ? undefined : 'good',
    },
    {
      label: 'Absolute error',
      value: figure(error.absolute),
      detail: `bound: ${errorBound === null ? boundPhrase(result) : figure(errorBound)}`,
    },
    { label: 'Stable', value: yesOrNo(stable), status: stable ? 'good' : 'warning' },
    ...findings(result).map(([label, value]): Verdict => ({
      label,
      value: findingPhrase(value),
      status: typeof value === 'boolean' ? (value ? 'good' : 'warning') : undefined,
    })),
  ];
}

function singularValues({
  full,
  result,
  options: { solver, boundary },
}: Evidence): Omit<ReportSection, 'heading'> {
  // Plain truncation has them at hand. Those of another balancing would not be the model's own.
  const { values, unstablePoles } =
    result.stable && ['bt', 'spa'].includes(result.method) && boundary === undefined
      ? { values: result.singularValues, unstablePoles: 0 }
      : modelSingularValues(full, { solver, boundary });
  const orders = [result.order].flat();
  const title = (k: number): string | undefined => (values.length > 1 ? `Direction ${k + 1}` : undefined);
  return {
    text:
      unstablePoles > 0
        ? `Of the stable part. The full model has ${counted(unstablePoles, 'further pole')}, kept as they are.`
        : 'Of the full model.',
    figures: values.map((list, k) =>
      singularValueFigure(list, { order: Math.max(0, orders[k] - unstablePoles), title: title(k) }),
    ),
  };
}

function candidates({ result }: Evidence): Omit<ReportSection, 'heading'> {
  const shown = rivals(result);
  const others = result.candidates.filter((candidate) => !shown.includes(candidate));
  const orders = [...new Set(others.flatMap(({ order }) => order ?? []))].sort((a, b) => a - b);
  const search = orders.length > 0 ? ` The search also tried the orders ${orders.join(', ')}.` : '';
  return {
    text: `Each was measured in the same norm; ~ marks an estimate.${search}`,
    table: {
      columns: candidateColumns,
      rows: shown.map((candidate) => candidateRow(candidate, result)),
      highlight: shown.findIndex((candidate) => isChosen(candidate, result)),
    },
  };
}

/** The page of `mor reduce --report`. */
export function reductionReport(evidence: Evidence, printer: Printer): string {
  const { source, full, result, options } = evidence;
  const shape =
    'sampleTime' in full
      ? ` with ${counted(full.inputs, 'input')} and ${counted(full.outputs, 'output')}, ${full.sampleTime > 0 ? `sampled every ${full.sampleTime} s` : 'in continuous time'}`
      : '';
  const head = {
    title: `${basename(source)}, reduced to ${counted(result.order, 'state')}`,
    summary: `A ${full.kind} ${options.plant ? 'controller' : 'model'}${shape}. Method: ${result.method}.`,
    verdicts: verdicts(evidence),
  };
  const sections = {
    ...responseSections(evidence),
    'Hankel singular values': () => singularValues(evidence),
    Candidates: result.candidates.length > 1 && (() => candidates(evidence)),
  };
  return page(head, sections, printer);
}
