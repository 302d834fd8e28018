import { basename } from 'node:path';
import { singularValueFigure } from '@mor/plot';
import type { Verdict } from '@mor/plot/static';
import { type Candidate, modelSingularValues, orderOf } from '@mor/reduce';
import type { Printer } from '../printer.js';
import { counted, figure, yesOrNo } from '../text/format.js';
import {
  boundPhrase,
  candidateColumns,
  candidateRow,
  findings,
  focusPhrase,
  isChosen,
  measurePhrase,
  rivals,
  trustPhrase,
} from '../text/phrases.js';
import { page, type Section } from './page.js';
import { type Evidence, responseSections } from './responses.js';

function verdicts({ full, result, options }: Evidence): Verdict[] {
  const { order, error, stable } = result;
  const { tolerance } = options;
  const measure = `${measurePhrase(error.norm, options)}; ${trustPhrase(error)}${error.ofStablePart ? '; of the stable part' : ''}`;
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
      detail: `bound: ${boundPhrase(result)}`,
    },
    { label: 'Stable', value: yesOrNo(stable), status: stable ? 'good' : 'warning' },
    ...findings(result).map((finding): Verdict => ({
      ...finding,
      status: finding.value === 'yes' ? 'good' : finding.value === 'no' ? 'warning' : undefined,
    })),
  ];
}

function singularValues({ full, result, options }: Evidence): Section {
  const { solver, boundary } = options;
  // These have the model's own at hand. Those of another balancing are not.
  const atHand =
    full.kind === 'fractional' ||
    (result.stable && ['bt', 'spa'].includes(result.method) && boundary === undefined);
  const { values, unstablePoles } =
    atHand && result.singularValues.length > 0
      ? { values: result.singularValues, unstablePoles: 0 }
      : modelSingularValues(full, { solver, boundary });
  const figures = values.map((plain, k) => {
    const focused = result.singularValues.at(k);
    const named = { plain, ...(focused && focused[0] !== plain[0] && { 'in the focus': focused }) };
    // In a focus, the largest plain values are not the ones that are kept.
    const lists = focusPhrase(options) ? named : plain;
    return singularValueFigure(lists, {
      order: Math.max(0, [result.order].flat()[k] - unstablePoles),
      title: values.length > 1 ? `Direction ${k + 1}` : undefined,
    });
  });
  const text = `Of the stable part, without ${counted(unstablePoles, 'pole')} that the result keeps.`;
  return { text: unstablePoles > 0 ? text : undefined, figures };
}

function candidateTable(candidates: readonly Candidate[], { result }: Evidence, text: string): Section {
  const rows = candidates.map((candidate) => candidateRow(candidate, result));
  const highlight = candidates.findIndex((candidate) => isChosen(candidate, result));
  return { text, table: { columns: candidateColumns, rows, highlight } };
}

/** Of each order that was tried, the most accurate candidate that is acceptable. */
function bestByOrder({ result, options }: Evidence): Candidate[] {
  if (options.order !== undefined || typeof result.order !== 'number') return [];
  const acceptable = rivals(result, { order: result.order }).filter(({ rejected }) => !rejected);
  return acceptable
    .filter(({ order }, k) => acceptable.findIndex((other) => other.order === order) === k)
    .sort((a, b) => Number(a.order) - Number(b.order));
}

/** The page of `mor reduce --report`. */
export function reductionReport(evidence: Evidence, printer: Printer): string {
  const { source, full, result, options } = evidence;
  const shape =
    'sampleTime' in full
      ? ` with ${counted(full.inputs, 'input')} and ${counted(full.outputs, 'output')}, ${full.sampleTime > 0 ? `sampled every ${full.sampleTime} s` : 'in continuous time'}`
      : '';
  const caveat =
    options.band || options.window
      ? ` It is fitted only for ${focusPhrase(options)}, and may be far off elsewhere.`
      : '';
  const head = {
    title: `${basename(source)}, reduced to ${counted(result.order, 'state')}`,
    summary: `A ${full.kind} ${options.plant ? 'controller' : 'model'}${shape}. Method: ${result.method}.${caveat}`,
    verdicts: verdicts(evidence),
  };
  const [candidates, search] = [rivals(result, options), bestByOrder(evidence)];
  const sections = {
    ...responseSections(evidence),
    'Hankel singular values': () => singularValues(evidence),
    Candidates: () =>
      candidateTable(candidates, evidence, 'What was tried, in the same norm; ~ marks an estimate.'),
    'Search for the order':
      search.length > 1 &&
      (() => candidateTable(search, evidence, 'The best acceptable candidate of each order that was tried.')),
  };
  return page(head, sections, printer);
}
