import type { Complex } from '../../complex.js';
import { compressFactor } from '../../spectral/subspaces.js';
import { add, scale, scaleRows } from '../../matrix/arithmetic.js';
import type { ComplexMatrix } from '../../matrix/complex-matrix.js';
import { DenseMatrix } from '../../matrix/dense-matrix.js';
import { rowSquares } from '../../matrix/norms.js';
import { storeTransposeTimes } from '../../sparse/arithmetic.js';
import type { Pencil } from '../../sparse/pencil.js';
import {
  columnsOf,
  compressSignedFactor,
  fromColumns,
  longestCombination,
  outerNorm,
  positive,
  type SignedFactor,
} from '../tall.js';
import { type Mode, residualModes } from './shifts.js';

/** The most blocks that the choice of a shift looks at. */
const WINDOW = 40;
/** Compressing costs more than carrying this many columns. */
const FREE_COLUMNS = 600;

/** The projectors onto an invariant subspace of the pencil, and onto its image under E. */
export interface Restriction {
  states(X: DenseMatrix): DenseMatrix;
  residuals(X: DenseMatrix): DenseMatrix;
}

/**
 * One equation A X Eᵀ + E X Aᵀ + B J Bᵀ = 0 during ADI, with X ≈ Z J Zᵀ and the residual exactly W J Wᵀ.
 * A discrete equation is this one for the pencil (A − E, A + E) and the right-hand side √2 B.
 * A restriction is applied at every step, since rounding errors outside it would grow.
 */
export class AdiEquation {
  readonly pencil: Pencil;
  /** The factor of the residual. Updated in place. */
  readonly W: DenseMatrix;
  /** The 2-norm of the residual, relative to that of the right-hand side. */
  residual: number;

  private readonly signs: readonly number[];
  private readonly discrete: boolean;
  private readonly restriction?: Restriction;
  private readonly initialNorm: number;
  /** Room for A or E times a block. */
  private readonly product: DenseMatrix;
  /** Z, with room to grow. Pages that are never written take no memory. */
  private storage: Float64Array;
  private columnSigns: number[] = [];
  /** How many leading columns of Z come from the last compression. */
  private compressed = 0;

  constructor(pencil: Pencil, { factor, signs }: SignedFactor, discrete: boolean, restriction?: Restriction) {
    this.restriction = restriction;
    this.pencil = pencil;
    this.W = scale(restriction?.residuals(factor) ?? factor, discrete ? Math.SQRT2 : 1);
    this.signs = signs;
    this.discrete = discrete;
    this.initialNorm = outerNorm(this.W, signs);
    this.product = new DenseMatrix(factor.rows, factor.columns);
    this.residual = this.initialNorm > 0 ? 1 : 0;
    this.storage = new Float64Array(Math.min(100 * factor.data.length, 2 ** 27));
  }

  /** The columns of Z so far. */
  get columns(): number {
    return this.columnSigns.length;
  }

  /** The diagonal of Z Zᵀ so far. */
  get diagonal(): Float64Array {
    return rowSquares(this.view(0, this.columns));
  }

  /** A copy of W in the next free columns of Z, where the solve of a real step overwrites it. */
  stage(): DenseMatrix {
    const block = this.nextBlock();
    block.data.set(this.W.data);
    return block;
  }

  /** One step with a real shift, once the staged block times `gain` is (A − s E)⁻¹ W. */
  realStep(s: number, gain: number): void {
    const block = this.nextBlock();
    const root = Math.sqrt(2 * s);
    this.append(this.restriction?.states(block) ?? block, gain * root);
    this.advance(block, root);
  }

  /** The steps with s and its conjugate, in real arithmetic (Benner, Kürschner and Saak, 2013). */
  pairStep(s: Complex, solution: ComplexMatrix): void {
    const V = this.restriction ? solution.map(this.restriction.states) : solution;
    const ratio = s.re / s.im;
    const mixed = add(V.re, V.im, ratio);
    const gain = 2 * Math.sqrt(s.re);
    this.append(mixed, gain);
    this.append(V.im, gain * Math.hypot(ratio, 1));
    this.advance(mixed, 4 * s.re);
  }

  /** Where in the spectrum the largest part of the residual lies, seen through the latest `count` blocks. */
  modes(count: number): Mode[] {
    const { pencil, W } = this;
    const direction = W.columns > 1 && longestCombination(W);
    const along = (block: DenseMatrix): DenseMatrix => (direction ? block.mmul(direction) : block);
    const w = along(W);
    const probes = [pencil.solveE(w)];
    if (this.columns === 0) probes.push(pencil.apply(probes[0]));
    for (
      let end = this.columns;
      end > this.compressed && probes.length <= Math.min(count, WINDOW);
      end -= W.columns
    )
      probes.push(along(this.view(end - W.columns, end)));
    return residualModes(pencil, fromColumns(pencil.size, probes.flatMap(columnsOf)), w);
  }

  /** Hands over M Z and J, with no more columns than rows. M acts on a few columns at a time, in place. */
  finish(M?: (block: DenseMatrix) => DenseMatrix): SignedFactor {
    if (this.columns > Math.min(this.pencil.size, FREE_COLUMNS)) this.compressUpTo(this.columns);
    for (let start = 0; M && start < this.columns; start += 4) {
      const block = this.view(start, Math.min(start + 4, this.columns));
      block.data.set(M(block).data);
    }
    return { factor: this.view(0, this.columns), signs: this.columnSigns };
  }

  private view(start: number, end: number): DenseMatrix {
    const { size } = this.pencil;
    return new DenseMatrix(size, end - start, this.storage.subarray(start * size, end * size));
  }

  private nextBlock(): DenseMatrix {
    const end = this.columns + this.W.columns;
    if (end * this.pencil.size > this.storage.length) {
      const larger = new Float64Array(Math.ceil(1.5 * end * this.pencil.size));
      larger.set(this.storage);
      this.storage = larger;
    }
    return this.view(this.columns, end);
  }

  private append({ data }: DenseMatrix, gain: number): void {
    const target = this.nextBlock().data;
    for (let i = 0; i < data.length; i++) target[i] = gain * data[i];
    this.columnSigns.push(...this.signs);
  }

  private advance(V: DenseMatrix, gain: number): void {
    const { W, product } = this;
    const { A, E } = this.pencil.transposed;
    addScaled(W.data, (E ? storeTransposeTimes(E, V, product) : V).data, gain);
    if (this.discrete) addScaled(W.data, storeTransposeTimes(A, V, product).data, gain);
    if (this.restriction) W.data.set(this.restriction.residuals(W).data);
    const norm = outerNorm(W, this.signs);
    this.residual = norm / this.initialNorm;

    const older = this.columns - WINDOW * W.columns;
    if (Number.isFinite(norm) && older > 2 * this.compressed + FREE_COLUMNS) this.compressUpTo(older);
  }

  private compressUpTo(end: number): void {
    const { factor, signs } = compress({ factor: this.view(0, end), signs: this.columnSigns.slice(0, end) });
    const { size } = this.pencil;
    this.storage.copyWithin(factor.data.length, end * size, this.columns * size).set(factor.data);
    this.columnSigns.splice(0, end, ...signs);
    this.compressed = signs.length;
  }
}

function addScaled(target: Float64Array, term: Float64Array, gain: number): void {
  for (let i = 0; i < term.length; i++) target[i] += gain * term[i];
}

/** Rows are cut relative to their own length, so the units of the states do not matter. A definite factor is never squared. */
function compress({ factor, signs }: SignedFactor): SignedFactor {
  const lengths = rowSquares(factor).map((square) => Math.max(Math.sqrt(square), 1e-150));
  const level = scaleRows(
    factor,
    lengths.map((length) => 1 / length),
  );
  const short = signs.includes(-1)
    ? compressSignedFactor({ factor: level, signs })
    : positive(compressFactor(level));
  return { factor: scaleRows(short.factor, lengths), signs: short.signs };
}
