import type { ModelError, NormName } from '@mor/lti';
import type { Candidate, ErrorOptions, ModelDescription, Reduction, Target } from '@mor/reduce';
import { figure, yesOrNo } from './format.js';
import { inFlags } from './in-flags.js';

/** The norms as they are printed. */
export const normNames: Readonly<Record<NormName, string>> = { h2: 'H2', hinf: 'H-infinity' };

/** A range with its unit. */
export function span([low, high]: readonly [number, number], unit: string): string {
  return high === Infinity ? `from ${figure(low)} ${unit} on` : `${figure(low)} to ${figure(high)} ${unit}`;
}

/** Where a norm is measured; empty if everywhere. */
export function focusPhrase(focus: ErrorOptions & { readonly plant?: unknown }): string {
  return [
    focus.band && span(focus.band, 'rad/s'),
    focus.window && span(focus.window, 's'),
    (focus.inputWeight ?? focus.outputWeight) && 'weighted',
    focus.plant && 'weighted by the closed loop',
  ]
    .filter(Boolean)
    .join(', ');
}

/** The norm with its focus, as in `H2, 9 to 12 rad/s`. */
export function measurePhrase(norm: NormName, focus: ErrorOptions): string {
  return [normNames[norm], focusPhrase(focus)].filter(Boolean).join(', ');
}

/** How far a measured error can be trusted. */
export function trustPhrase({ absolute, exact, uncertainty, sensitivity }: ModelError): string {
  if (exact) return 'exact';
  if (absolute === Infinity) return 'not confirmed';
  if (uncertainty !== undefined) return `an estimate, within about ${uncertainty.toExponential(0)}`;
  return sensitivity === undefined ? 'an estimate' : 'below the rounding of the model';
}

/** A measured error, and whether it is an estimate. */
export function errorPhrase(error: ModelError, focus: ErrorOptions): string {
  const { norm, absolute, relative, exact, ofStablePart } = error;
  if (absolute === Infinity && !exact) return `unknown (${measurePhrase(norm, focus)})`;
  const share = `${figure(relative)} relative${ofStablePart ? ' to the stable part' : ''}`;
  return `${share}, ${figure(absolute)} absolute (${measurePhrase(norm, focus)}; ${trustPhrase(error)})`;
}

/** The three answers to whether a model is stable. */
export const verdictWords: Readonly<Record<ModelDescription['verdict'], string>> = {
  stable: 'yes',
  unstable: 'no',
  undecided: 'undecided',
};

/** The a priori bound of a reduction. */
export function boundPhrase({ errorBound, details: { peakErrorBound } }: Reduction): string {
  if (errorBound !== null) return `${figure(errorBound)} absolute`;
  return typeof peakErrorBound === 'number'
    ? `none in this norm; ${figure(peakErrorBound)} on the peak error`
    : 'none for this method';
}

/** Something that was verified or observed. */
export interface Finding {
  readonly label: string;
  readonly value: string;
  readonly detail?: string;
}

/** What a reduction reports besides its error, bound and stability. */
export function findings({ details, converged, iterations, stopReason }: Reduction): Finding[] {
  const words = (name: string): string =>
    name
      .replace(/[A-Z]/g, (letter) => ` ${letter.toLowerCase()}`)
      .replace(/^(dc|fir)\b|^./g, (start) => start.toUpperCase());
  const rows = Object.entries(details)
    .filter(([name]) => name !== 'peakErrorBound')
    .map(([name, value]) => ({
      label: words(name),
      value: typeof value === 'boolean' ? yesOrNo(value) : figure(value),
    }));
  if (converged === undefined) return rows;
  const detail = converged ? 'converged' : `not converged: ${stopReason}`;
  return [...rows, { label: 'Iterations', value: String(iterations), detail }];
}

/** Whether the candidate is the one that was returned. */
export function isChosen({ method, order }: Candidate, result: Reduction): boolean {
  return method === result.method && String(order) === String(result.order);
}

/** The headings of {@link candidateRow}. */
export const candidateColumns: readonly string[] = ['Method', 'Order', 'Relative error', 'Stable', 'Remark'];

/** A candidate as the cells of a table. An estimated error is marked `~`. */
export function candidateRow(candidate: Candidate, result: Reduction): string[] {
  const { method, order, error, stable, rejected } = candidate;
  return [
    method,
    String(order ?? '-'),
    error
      ? `${error.exact ? '' : '~'}${error.relative === Infinity ? 'infinite' : error.relative.toExponential(3)}`
      : '-',
    stable === null ? '-' : yesOrNo(stable),
    isChosen(candidate, result)
      ? 'chosen'
      : rejected
        ? `${error ? 'rejected' : 'failed'}: ${inFlags(rejected)}`
        : '',
  ];
}

/** The candidates, the chosen one first and then by error. Of a search over orders, only those of the order found. */
export function rivals(result: Reduction, { order: asked }: Target): Candidate[] {
  const rank = ({ error }: Candidate): number => error?.relative ?? Infinity;
  const searched = asked === undefined && typeof result.order === 'number';
  return result.candidates
    .filter(({ order }) => !searched || order === result.order)
    .sort((a, b) => Number(isChosen(b, result)) - Number(isChosen(a, result)) || rank(a) - rank(b) || 0);
}
