import {
  Complex,
  ComplexMatrix,
  DenseMatrix,
  frobeniusNorm,
  MorError,
  rank,
  vstack,
  zeros,
} from '@mor/linalg';
import type { DenseStateSpace } from '@mor/lti';
import { fromModes, type Mode, multiplier } from '../engine/modes.js';
import { distance } from '../engine/poles.js';
import type { Problem } from '../engine/problem.js';

/**
 * Tangential interpolation data. They stand for the poles −shift, or 1 / shift in discrete time. Complex shifts come
 * in conjugate pairs, with conjugate directions; direction i belongs to shift i.
 */
export interface InterpolationPoints {
  readonly shifts: readonly (number | Complex)[];
  /** For each shift, a number for each input. Default: where the gain at the shift is large. */
  readonly rightDirections?: readonly (readonly (number | Complex)[])[];
  /** For each shift, a number for each output. Default: likewise. */
  readonly leftDirections?: readonly (readonly (number | Complex)[])[];
}

const agreement = 1e-9;

/** A model with the poles and directions of the data, and residues of no meaning. */
export function modelOfPoints(problem: Problem, points: InterpolationPoints): DenseStateSpace {
  const { system, operator } = problem;
  if (!Array.isArray(points.shifts) || points.shifts.length === 0)
    throw invalid('The shifts must be a list of one or more numbers or { re, im }.');
  const shifts = points.shifts.map((shift) => toComplex(shift, 'A shift'));
  if (shifts.length > system.states) {
    throw new MorError(
      'invalid-order',
      `There are ${shifts.length} shifts, but the stable part of the model needs at most ${system.states}.`,
    );
  }
  const right = directions(problem, shifts, points.rightDirections, 'rightDirections');
  const left = directions(problem.dual, shifts, points.leftDirections, 'leftDirections');
  const modes = shifts.flatMap((shift, k): Mode[] => {
    if (shift.im > 0) return [];
    if (operator.discrete && Complex.abs(shift) === 0) throw invalid('In discrete time no shift may be 0.');
    const pole = operator.discrete ? Complex.divide(Complex.of(1), shift) : Complex.scale(shift, -1);
    if (shift.im === 0)
      return [{ pole: Complex.of(pole.re), B: right[k].slice(0, 1), C: left[k].slice(0, 1).transpose() }];
    return [{ pole, B: right[k], C: left[k].transpose().mulColumn(1, -1) }];
  });
  return fromModes(modes, system);
}

/** The directions, each as a row of real parts above a row of imaginary parts. */
function directions(
  problem: Problem,
  shifts: readonly Complex[],
  given: InterpolationPoints['rightDirections'],
  name: string,
): DenseMatrix[] {
  const { inputs } = problem.system;
  const fits = (list: unknown, length: number): boolean => Array.isArray(list) && list.length === length;
  if (given && !(fits(given, shifts.length) && given.every((direction) => fits(direction, inputs)))) {
    throw new MorError(
      'dimension-mismatch',
      `${name} needs a list of ${inputs} numbers for each of the ${shifts.length} shifts.`,
    );
  }
  const rows = shifts.map((shift, k) => {
    const repeats = shifts.flatMap((other, i) => (coincide(other, shift) ? [i] : []));
    if (!given && repeats.length > 1) return zeros(2, inputs).set(0, repeats.indexOf(k) % inputs, 1);
    if (!given) return dominantDirection(problem, shift);
    const entries = given[k].map((entry) => toComplex(entry, `An entry of ${name}`));
    return DenseMatrix.from([entries.map(({ re }) => re), entries.map(({ im }) => im)]);
  });
  shifts.forEach((shift, k) => {
    const at = (point: Complex): DenseMatrix[] => rows.filter((_, i) => coincide(shifts[i], point));
    const [own, conjugate] = [
      at(shift),
      at(Complex.conjugate(shift)).map((row) => row.clone().mulRow(1, -1)),
    ];
    const place = `the shift ${Complex.format(shift)}`;
    if (conjugate.length !== own.length)
      throw invalid(`A real model needs the conjugate of ${place} as well.`);
    if (given && complexRank(own) < own.length)
      throw invalid(`The ${name} of ${place} are zero or dependent.`);
    if (complexRank([...own, ...conjugate]) > own.length || (shift.im === 0 && rank(rows[k], agreement) > 1))
      throw invalid(
        `The ${name} of ${place} and of its conjugate must be conjugate; those of a real shift, real.`,
      );
    if (own.length > Math.max(inputs, problem.system.outputs))
      throw invalid(
        `The model has too few inputs and outputs to take ${place} ${own.length} times. Move them apart.`,
      );
  });
  return rows;
}

/** The conjugate of the largest row of G at the shift: one step of the power method. */
function dominantDirection({ system, operator }: Problem, shift: Complex): DenseMatrix {
  if (system.inputs === 1) return zeros(2, 1).set(0, 0, 1);
  const gain = operator.solve(shift, system.B).map((part) => system.C.mmul(part));
  const { re, im } = new ComplexMatrix(gain.re, gain.im.neg());
  const rows = Array.from({ length: re.rows }, (_, i) => vstack(re.slice(i, i + 1), im.slice(i, i + 1)));
  return rows.reduce((largest, row) => (frobeniusNorm(row) > frobeniusNorm(largest) ? row : largest));
}

function coincide(a: Complex, b: Complex): boolean {
  return distance(a, b) <= agreement * Complex.abs(b);
}

function complexRank(rows: readonly DenseMatrix[]): number {
  const embedded = rows.map((row) => {
    const unit = multiplier(Complex.of(1 / (frobeniusNorm(row) || 1)), 2).mmul(row);
    return vstack(unit.transpose(), multiplier(Complex.of(0, 1), 2).mmul(unit).transpose()).transpose();
  });
  return rank(vstack(...embedded), agreement) / 2;
}

function toComplex(value: number | Complex, name: string): Complex {
  const z = typeof value === 'number' ? Complex.of(value) : value;
  if (Number.isFinite(z?.re) && Number.isFinite(z?.im)) return z;
  throw invalid(`${name} must be a finite number or { re, im }, but is ${JSON.stringify(value)}.`);
}

function invalid(message: string): MorError {
  return new MorError('invalid-argument', message);
}
