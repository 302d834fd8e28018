import type { Complex } from '../../complex.js';
import { compressFactor } from '../../spectral/subspaces.js';
import { add, scale } from '../../matrix/arithmetic.js';
import type { ComplexMatrix } from '../../matrix/complex-matrix.js';
import { DenseMatrix } from '../../matrix/dense-matrix.js';
import type { Pencil } from '../../sparse/pencil.js';
import { compressSignedFactor, fromColumns, outerNorm, type SignedFactor } from '../tall.js';
import { type Mode, residualModes } from './shifts.js';

/** The latest blocks, which the choice of a shift looks at. */
const WINDOW = 40;
/** Compressing costs more than carrying this many columns. */
const FREE_COLUMNS = 600;

/**
 * One equation A X Eᵀ + E X Aᵀ + B J Bᵀ = 0 during ADI, with X ≈ Z J Zᵀ and the residual exactly W J Wᵀ.
 * A discrete equation is this one for the pencil (A − E, A + E) and the right-hand side √2 B.
 */
export class AdiEquation {
  readonly pencil: Pencil;
  /** The factor of the residual. Updated in place. */
  readonly W: DenseMatrix;
  /** The 2-norm of the residual, relative to that of the right-hand side. */
  residual: number;

  private readonly signs: readonly number[];
  private readonly discrete: boolean;
  private readonly initialNorm: number;
  private direction: DenseMatrix;
  private blocks: DenseMatrix[] = [];
  private compressed: SignedFactor;

  constructor(pencil: Pencil, { factor, signs }: SignedFactor, discrete: boolean) {
    this.pencil = pencil;
    this.W = scale(factor, discrete ? Math.SQRT2 : 1);
    this.signs = signs;
    this.discrete = discrete;
    ({ norm: this.initialNorm, direction: this.direction } = outerNorm(this.W, signs));
    this.residual = this.initialNorm > 0 ? 1 : 0;
    this.compressed = { factor: new DenseMatrix(pencil.size, 0), signs: [] };
  }

  /** The columns of Z so far. */
  get columns(): number {
    return this.compressed.signs.length + this.blocks.length * this.W.columns;
  }

  /** One step with a real shift, given V = (A − s E)⁻¹ W, which it takes over. */
  realStep(s: number, V: DenseMatrix): void {
    const gain = Math.sqrt(2 * s);
    for (let i = 0; i < V.data.length; i++) V.data[i] *= gain;
    this.blocks.push(V);
    this.advance(V, gain);
  }

  /** The steps with s and its conjugate, in real arithmetic (Benner, Kürschner and Saak, 2013). */
  pairStep(s: Complex, V: ComplexMatrix): void {
    const ratio = s.re / s.im;
    const mixed = add(V.re, V.im, ratio);
    const gain = 2 * Math.sqrt(s.re);
    this.blocks.push(scale(mixed, gain), scale(V.im, gain * Math.hypot(ratio, 1)));
    this.advance(mixed, 4 * s.re);
  }

  /** Where in the spectrum the largest part of the residual lies, seen through the latest `count` blocks. */
  modes(count: number): Mode[] {
    const { pencil, direction } = this;
    const along = (block: DenseMatrix): DenseMatrix => (block.columns === 1 ? block : block.mmul(direction));
    const w = along(this.W);
    const probes = [...this.blocks.slice(-Math.min(count, WINDOW)).map(along), pencil.solveE(w)];
    if (this.blocks.length === 0) probes.push(pencil.apply(probes[0]));
    return residualModes(
      pencil,
      fromColumns(
        pencil.size,
        probes.map(({ data }) => data),
      ),
      w,
    );
  }

  /** Hands over M Z and J, with no more columns than rows. M acts block by block, which saves a copy of Z. */
  finish(M: (block: DenseMatrix) => DenseMatrix = (block) => block): SignedFactor {
    if (this.columns > Math.min(this.pencil.size, FREE_COLUMNS))
      this.compressed = compress(this.take(this.blocks.length));
    return this.take(this.blocks.length, M);
  }

  private advance(V: DenseMatrix, gain: number): void {
    const { pencil } = this;
    const images = [pencil.E ? pencil.timesE(V) : V, ...(this.discrete ? [pencil.timesA(V)] : [])];
    const { data } = this.W;
    for (const { data: image } of images) for (let i = 0; i < data.length; i++) data[i] += gain * image[i];
    const { norm, direction } = outerNorm(this.W, this.signs);
    this.residual = norm / this.initialNorm;
    this.direction = direction;

    const older = this.blocks.length - WINDOW;
    if (
      Number.isFinite(norm) &&
      older * this.W.columns > Math.max(FREE_COLUMNS, this.compressed.signs.length)
    )
      this.compressed = compress(this.take(older));
  }

  /** The compressed part with the oldest blocks, which leave the list. */
  private take(count: number, M = (block: DenseMatrix): DenseMatrix => block): SignedFactor {
    const blocks = this.blocks.splice(0, count);
    const signs = [...this.compressed.signs, ...blocks.flatMap(() => this.signs)];
    const factor = new DenseMatrix(this.pencil.size, signs.length);
    blocks.unshift(this.compressed.factor);
    for (let block = blocks.shift(), at = 0; block; at += block.data.length, block = blocks.shift())
      factor.data.set(M(block).data, at);
    return { factor, signs };
  }
}

/** A definite factor is compressed without squaring it, which keeps its small singular values. */
function compress(signed: SignedFactor): SignedFactor {
  if (signed.signs.includes(-1)) return compressSignedFactor(signed);
  const factor = compressFactor(signed.factor);
  return { factor, signs: signed.signs.slice(0, factor.columns) };
}
