import { firAnalysis } from '@mor/balanced/internal';
import { powerSeries, type Powers } from '../design/exact.js';
import type { FopidParameters, Problem } from '../design/parameters.js';
import { decouple } from '../modal/decouple.js';
import { gainOf, integrate, type Term } from '../modal/terms.js';

/** The window on the filter's taps. `half-cosine` fades out their second half. */
export type Taper = 'none' | 'half-cosine';

/** What fixes a FIRBT controller, but for its order. */
export interface FirbtForm {
  readonly length: number;
  readonly taper: Taper;
  readonly timeVarying: boolean;
}

/** The controllers of one form, for all orders up to a limit, from one decomposition. */
export interface FirbtFamily extends FirbtForm {
  /** The order at which every filter is exact, or the limit if that is less. */
  readonly rank: number;
  readonly hankelSingularValues: Float64Array;
  readonly firIntegratorGain: number;
  terms(order: number): Term[];
}

/** A term as m integrators after a filter whose taps decay. */
export interface Factored {
  readonly gain: Term['gain'];
  readonly integrators: number;
  readonly powers: Powers;
}

/** `ki q^(−λ) + kd q^μ = q^(−m) (ki q^(m−λ) + kd q^(m+μ))`, with m = ⌈λ⌉, or 0 without an integral. */
export function factorIntegrators({ ki, kd, lambda, mu }: FopidParameters): Factored {
  const m = ki === 0 ? 0 : Math.ceil(lambda);
  const powers: Powers = [
    [ki, m - lambda],
    [kd, m + mu],
  ];
  return { gain: null, integrators: m, powers: powers.filter(([gain]) => gain !== 0) };
}

/** Decomposes the Hankel matrix of each term's filter. */
export function firbtFamily(
  { parameters, options }: Problem,
  form: FirbtForm,
  maxOrder: number,
): FirbtFamily {
  const { sampleTime } = parameters;
  const { length, taper, timeVarying } = form;
  const factors: Factored[] = timeVarying
    ? [
        { ...factorIntegrators({ ...parameters, ki: 1, kd: 0 }), gain: 'ki' },
        { ...factorIntegrators({ ...parameters, ki: 0, kd: 1 }), gain: 'kd' },
      ]
    : [factorIntegrators(parameters)];
  const filters = factors.map(({ gain, integrators, powers }) => {
    const taps = powerSeries(powers, sampleTime, length);
    if (taper === 'half-cosine') {
      for (let j = length >> 1; j <= length; j++)
        taps[j] *= Math.cos(Math.PI * Math.max(j / (length + 1) - 0.5, 0)) ** 2;
    }
    const { onProgress, signal } = options;
    const analysis = firAnalysis(
      { rows: 1, columns: 1, data: taps },
      { maxOrder, sampleTime, distinct: true, onProgress, signal },
    );
    return { gain, integrators, analysis, sum: taps.reduce((sum, tap) => sum + tap) };
  });
  const [first] = filters;
  return {
    ...form,
    rank: Math.max(...filters.map(({ analysis }) => analysis.rank)),
    hankelSingularValues: first.analysis.singularValues,
    firIntegratorGain: first.integrators && gainOf(first, parameters) * first.sum,
    terms: (order) =>
      filters.map(({ gain, integrators, analysis }) => {
        let filter = decouple(analysis.truncate(Math.min(order, analysis.rank)));
        for (let i = 0; i < integrators; i++) filter = integrate(filter, sampleTime);
        return { gain, ...filter };
      }),
  };
}
