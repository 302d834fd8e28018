import {
  add,
  Complex,
  DenseMatrix,
  frobeniusNorm,
  hstack,
  innerProduct,
  transposeTimes,
  zeros,
} from '@mor/linalg';
import { type Mode, multiplier } from '../engine/modes.js';
import { spanOf } from '../metric/least-squares.js';
import { driven, type Fitted } from './objective.js';

/** What the poles may do. */
export interface PoleDomain {
  readonly discrete: boolean;
  /** Whether the poles must stay stable. */
  readonly stable: boolean;
  /** The size of the smallest pole at the start, as a continuous pole. */
  readonly smallest: number;
  /** How close to the boundary a stable pole may be pushed, relative to its size. */
  readonly leastDamping: number;
  /** How fast a stable pole may become. One that stands in for a change of D would run off to infinity. */
  readonly fastest: number;
}

/** Modes at some point of a chart. */
export interface ChartPoint {
  readonly modes: Mode[];
  /** The gradient in the coordinates of the chart. */
  pullBack(slopes: ReturnType<Fitted['slopes']>): DenseMatrix;
  /** For each mode, the derivatives of its pole by its one or two coordinates. */
  readonly moves: Complex[][];
}

const one = Complex.of(1);

/** The pole itself or, in discrete time, its image (z − 1) / (z + 1), which is stable in the left half-plane. */
export function continuousPole(pole: Complex, discrete: boolean): Complex {
  return discrete
    ? Complex.divide(Complex.subtract(pole, one), { re: pole.re + 1 || 1e-12, im: pole.im })
    : pole;
}

/** The inverse of {@link continuousPole}. */
export function modelPole(s: Complex, discrete: boolean): Complex {
  return discrete ? Complex.divide(Complex.add(one, s), Complex.subtract(one, s)) : s;
}

/**
 * Coordinates around some modes, in which a step of 1 is a large change. Each mode has one or two for its pole
 * and, with several inputs, one for each entry of B. Damping enters by its logarithm, so stability is kept.
 */
export class Chart {
  readonly size: number;

  constructor(
    private readonly origin: Fitted,
    private readonly domain: PoleDomain,
  ) {
    this.size = origin.modes.reduce((count, { B }) => count + B.rows + freeEntries(B), 0);
  }

  at(x: DenseMatrix): ChartPoint {
    let next = 0;
    const take = (count: number): Float64Array => x.data.subarray(next, (next += count));
    const parts = this.origin.modes.map(({ pole, B, C }) => {
      const moved = this.movePole(pole, take(B.rows));
      const change = take(freeEntries(B));
      const input =
        change.length > 0 ? add(B, new DenseMatrix(B.rows, B.columns, change), frobeniusNorm(B)) : B;
      return { mode: { pole: moved.pole, B: input, C }, moves: moved.moves };
    });
    const pullBack: ChartPoint['pullBack'] = (slopes) => {
      const entries = this.origin.modes.flatMap(({ B }, k) => [
        ...parts[k].moves.map((move) => innerProduct(slopes[k].A, multiplier(move, B.rows))),
        ...slopes[k].B.data.slice(0, freeEntries(B)).map((slope) => slope * frobeniusNorm(B)),
      ]);
      return new DenseMatrix(this.size, 1, Float64Array.from(entries));
    };
    return { modes: parts.map(({ mode }) => mode), moves: parts.map(({ moves }) => moves), pullBack };
  }

  /** JᵀJ at the origin, for the Jacobian J of the response less what a new fit of the outputs absorbs. */
  curvature(): DenseMatrix {
    const { modes } = this.origin;
    const { sampling, nodes } = this.origin.grid();
    const { moves } = this.at(zeros(this.size, 1));
    const units = modes.map(({ pole }) => sampling.mode(pole, nodes));
    // A coordinate changes the output by (some tangent of the states) · gainᵀ; two coordinates share a tangent.
    const tangents: DenseMatrix[] = [];
    const coordinates: { column: number; gain: DenseMatrix }[] = [];
    let column = 0;
    const enter = (tangent: DenseMatrix, C: DenseMatrix, changes: readonly Complex[]): void => {
      for (const change of changes) coordinates.push({ column, gain: C.mmul(multiplier(change, C.columns)) });
      tangents.push(tangent);
      column += tangent.columns;
    };
    modes.forEach(({ B, C }, k) => {
      enter(driven(units[k].slope, B), C, moves[k]);
      const changes = [Complex.of(frobeniusNorm(B)), Complex.of(0, frobeniusNorm(B))].slice(0, B.rows);
      for (let j = 0; j < freeEntries(B) / B.rows; j++)
        enter(driven(units[k].value, zeros(B.rows, B.columns).set(0, j, 1)), C, changes);
    });
    const span = spanOf(hstack(...modes.map(({ B }, k) => driven(units[k].value, B))));
    const projected = span.remainder(hstack(...tangents));
    const gram = transposeTimes(projected, projected);
    return DenseMatrix.generate(this.size, this.size, (a, b) => {
      const [first, second] = [coordinates[a], coordinates[b]];
      let entry = 0;
      for (let i = 0; i < first.gain.columns; i++)
        for (let j = 0; j < second.gain.columns; j++)
          for (let row = 0; row < first.gain.rows; row++)
            entry +=
              gram.get(first.column + i, second.column + j) *
              first.gain.get(row, i) *
              second.gain.get(row, j);
      return entry;
    });
  }

  private movePole(pole: Complex, [x, y = 0]: Float64Array): { pole: Complex; moves: Complex[] } {
    const { discrete, stable, smallest, leastDamping, fastest } = this.domain;
    const from = continuousPole(pole, discrete);
    const size = Math.max(Complex.abs(from), smallest);
    const margin = Math.min(-0.99 * from.re, leastDamping * size);
    const depth = -from.re - margin;
    const share = Math.min(0.99, depth / fastest);
    const saturation = share + (1 - share) * Math.exp(-x);
    const along = stable ? (-depth * (saturation - share)) / saturation ** 2 : size;
    const across = from.im === 0 ? 0 : size / 3;
    const s = { re: stable ? -margin - depth / saturation : from.re + size * x, im: from.im + across * y };
    const rest = Complex.subtract(one, s);
    const stretch = discrete ? Complex.divide(Complex.of(2), Complex.multiply(rest, rest)) : one;
    const moves = [Complex.of(along), ...(from.im === 0 ? [] : [Complex.of(0, across)])];
    return { pole: modelPole(s, discrete), moves: moves.map((move) => Complex.multiply(move, stretch)) };
  }
}

/** With one input the fit of the outputs absorbs any change of B. */
function freeEntries(B: DenseMatrix): number {
  return B.columns > 1 ? B.data.length : 0;
}
