import { Complex, type ComplexMatrix, eigenvalues, frobeniusNorm } from '@mor/linalg';
import { schurForm } from '@mor/lti';
import { lazy } from '@mor/lti/internal';
import { operatorSymbol } from '../calculus/symbol.js';
import { type FractionalStateSpace, inSymbol } from '../model/fractional-state-space.js';
import { responseAt, testimonyAt } from '../model/response.js';
import { fractionalWitness } from '../model/witness.js';
import { type Resolution, resolutionByHalving } from './quadrature.js';

/** A frequency response, in rad/sample or for a continuous model in rad/s, that knows how finely to sample it. */
export interface Spectrum {
  readonly at: (frequencies: readonly number[]) => ComplexMatrix[];
  readonly resolves: Resolution;
  /** The same response by direct solves, with the cost of a frequency. None if `at` is what the user gave. */
  readonly direct?: () => { readonly at: Spectrum['at']; readonly cost: number };
}

/** A model with one order in the coordinates where A is quasi-triangular, so that a frequency costs O(n²). */
export interface TriangularForm {
  readonly system: FractionalStateSpace;
  readonly fPoles: readonly Complex[];
  /** True while w moves less along the panel than it is away from every f-pole. */
  readonly resolves: Resolution;
}

/** The Schur form of a model whose states all have the order `alpha`. */
export function triangularForm(system: FractionalStateSpace, alpha: number): TriangularForm {
  const { A, B, C } = schurForm(inSymbol(system));
  const fPoles = eigenvalues(A);
  const symbol = operatorSymbol(alpha, system.sampleTime);
  const resolves: Resolution = (from, to) => {
    const { re, im } = symbol.at((from + to) / 2);
    const chord = Complex.abs(Complex.subtract(symbol.at(to), symbol.at(from)));
    return fPoles.every((pole) => chord * chord <= (re - pole.re) ** 2 + (im - pole.im) ** 2);
  };
  return { system: { ...system, A, B, C }, fPoles, resolves };
}

/** The spectrum of a model. */
export function modelSpectrum(model: FractionalStateSpace): Spectrum {
  const direct = lazy(() => {
    const witness = fractionalWitness(model);
    const at = remembering((frequencies) => frequencies.map((each) => testimonyAt(witness, each).value));
    return { at, cost: witness.cost };
  });
  if (typeof model.alpha !== 'number')
    return { ...sampledSpectrum((frequencies) => responseAt(model, frequencies)), direct };
  const { system, resolves } = triangularForm(model, model.alpha);
  return { at: remembering((frequencies) => responseAt(system, frequencies)), resolves, direct };
}

/** The spectrum of a response that is known only by its values. */
export function sampledSpectrum(evaluate: Spectrum['at']): Spectrum {
  const at = remembering(evaluate);
  return { at, resolves: resolutionByHalving((frequencies) => at(frequencies).map(energy)) };
}

/** The squared Frobenius norm. */
export function energy({ re, im }: ComplexMatrix): number {
  return frobeniusNorm(re) ** 2 + frobeniusNorm(im) ** 2;
}

/** Rules for different reduced models share most of their nodes. */
function remembering(evaluate: Spectrum['at']): Spectrum['at'] {
  const known = new Map<number, ComplexMatrix>();
  return (frequencies) => {
    const missing = frequencies.filter((frequency) => !known.has(frequency));
    if (missing.length > 0) evaluate(missing).forEach((value, k) => known.set(missing[k], value));
    return frequencies.map((frequency) => known.get(frequency) as ComplexMatrix);
  };
}
