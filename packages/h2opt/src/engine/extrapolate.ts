import {
  add,
  columnVector,
  Complex,
  DenseMatrix,
  frobeniusNorm,
  hstack,
  innerProduct,
  leastSquares,
  MorError,
  scaleRows,
  subtract,
} from '@mor/linalg';
import { attempt } from '@mor/linalg/internal';
import type { DenseStateSpace } from '@mor/lti';
import { stabilityDepth } from '@mor/lti/internal';
import { improves } from './alternate.js';
import { costOrInfinity } from './attempt.js';
import type { Scheme } from './iterate.js';
import { fromModes, type Mode, multiplier, toModes } from './modes.js';
import { distance, poleChange, polesOf } from './poles.js';

const memory = 6;

/** A step with both its ends as vectors in one set of coordinates. */
interface Move {
  readonly from: DenseMatrix;
  readonly to: DenseMatrix;
}

/**
 * The same fixed points in fewer steps: Anderson acceleration in the poles and residues. An extrapolated model is
 * taken only if its error is no higher, so the fixed points must be minima of the cost.
 */
export function extrapolated(scheme: Scheme<DenseStateSpace>, tolerance: number): Scheme<DenseStateSpace> {
  let reference: Mode[] = [];
  let moves: Move[] = [];
  let last: { model: DenseStateSpace; at?: DenseMatrix } | undefined;

  const extrapolate = (model: DenseStateSpace, next: DenseStateSpace): DenseStateSpace => {
    const modes = toModes(next);
    const from = last?.model === model ? last.at : undefined;
    const to = from && coordinates(modes, reference);
    if (!from || !to) {
      [reference, moves] = [modes, []];
      last = { model: next, at: coordinates(modes, reference) };
      return next;
    }
    last = { model: next, at: to };
    moves = [...moves.slice(-memory), { from, to }];
    if (moves.length < 2) return next;
    const at = combine(moves, sensitivities(reference, model.sampleTime));
    const trial = fromModes(modesAt(at, reference), model);
    const leap = poleChange(polesOf(model), polesOf(trial), model.sampleTime > 0);
    const [before, after] = [scheme.cost(model), costOrInfinity(() => scheme.cost(trial))];
    // Near the fixed point the cost cannot tell two models apart, and a short leap is taken on trust.
    if (leap < tolerance || (leap < 1e-3 ? improves(before, after) : !improves(after, before))) {
      moves = moves.slice(-1);
      return next;
    }
    last = { model: trial, at };
    return trial;
  };

  const step = (model: DenseStateSpace): DenseStateSpace => {
    const next = scheme.step(model);
    if (poleChange(polesOf(model), polesOf(next), model.sampleTime > 0) < tolerance) return next;
    const result = attempt(() => extrapolate(model, next));
    return result instanceof MorError ? next : result;
  };
  return { ...scheme, step };
}

/** The mix of the steps whose change is least, followed to its end. */
function combine(moves: readonly Move[], weights: readonly number[]): DenseMatrix {
  const changes = moves.map(({ from, to }) => scaleRows(subtract(to, from), weights));
  const differences = (list: DenseMatrix[]): DenseMatrix =>
    hstack(...list.slice(1).map((vector, k) => subtract(vector, list[k])));
  const mix = leastSquares(differences(changes), changes[changes.length - 1]);
  return add(moves[moves.length - 1].to, differences(moves.map(({ to }) => to)).mmul(mix), -1);
}

/**
 * The poles, B and C of the modes in the order of the reference, each B scaled to have the same part along that of
 * the reference. Nothing if the two do not pair off.
 */
function coordinates(modes: readonly Mode[], reference: readonly Mode[]): DenseMatrix | undefined {
  if (modes.length !== reference.length) return undefined;
  const free = new Set(modes);
  const entries: number[] = [];
  for (const known of reference) {
    const mode = [...free].reduce((a, b) =>
      distance(a.pole, known.pole) <= distance(b.pole, known.pole) ? a : b,
    );
    const size = mode.B.rows;
    if (size !== known.B.rows) return undefined;
    free.delete(mode);
    const across = size === 1 ? 0 : innerProduct(multiplier(Complex.of(0, 1), 2).mmul(known.B), mode.B);
    const along = Complex.scale(
      { re: innerProduct(known.B, mode.B), im: across },
      frobeniusNorm(known.B) ** -2,
    );
    if (!(Complex.abs(along) * frobeniusNorm(known.B) > 0.5 * frobeniusNorm(mode.B))) return undefined;
    const B = multiplier(Complex.divide(Complex.of(1), along), size).mmul(mode.B);
    entries.push(mode.pole.re, mode.pole.im, ...B.data, ...mode.C.mmul(multiplier(along, size)).data);
  }
  return columnVector(entries);
}

function modesAt({ data }: DenseMatrix, reference: readonly Mode[]): Mode[] {
  let next = 0;
  const like = ({ rows, columns }: DenseMatrix): DenseMatrix =>
    new DenseMatrix(rows, columns, data.slice(next, (next += rows * columns)));
  return reference.map(({ B, C }) => ({
    pole: { re: data[next++], im: data[next++] },
    B: like(B),
    C: like(C),
  }));
}

/** For each coordinate, the factor that makes its change relative. */
function sensitivities(reference: readonly Mode[], sampleTime: number): number[] {
  return reference.flatMap(({ pole, B, C }) => [
    ...[0, 1].map(() => 1 / Math.abs(stabilityDepth(pole, sampleTime))),
    ...[B, C].flatMap((part) => Array.from(part.data).fill(1 / frobeniusNorm(part))),
  ]);
}
