// A term is D + Σ c (wI − Δ)⁻¹ b over its blocks, in the variable w = z − 1. A chain of m integrators is
// one block with ones above the diagonal, b = e_m and c = the coefficients of 1/w^m, …, 1/w.
import {
  addIdentity,
  blockDiagonal,
  columnVector,
  Complex,
  DenseMatrix,
  eigenvalues,
  innerProduct,
  resolventProducts,
  solve,
} from '@mor/linalg';
import { type DenseStateSpace, stateSpace } from '@mor/lti';
import type { ControllerCoefficients, ControllerTerm, Gains, ModalBlock } from '../runtime.js';

/** A block, before it is known which ones anti-windup holds. */
export type Block = Omit<ModalBlock, 'integrating'>;

/** A filter in modal delta form. */
export interface Filter {
  readonly feedthrough: number;
  readonly blocks: readonly Block[];
}

/** A filter, with the gain that multiplies it. */
export type Term = Filter & Pick<ControllerTerm, 'gain'>;

/** A controller, as far as its transfer function goes. {@link ControllerCoefficients} are one. */
export interface ModalController extends Pick<ControllerCoefficients, 'gains'> {
  readonly terms: readonly Term[];
}

/** The factor on a term. */
export function gainOf({ gain }: Pick<Term, 'gain'>, gains: Gains): number {
  return gain ? gains[gain] : 1;
}

/** Whether the block is a chain of integrators. */
export function isIntegrator({ delta }: Block): boolean {
  return delta.every((row, i) => row.every((entry, j) => j > i || entry === 0));
}

/** The block's poles, less 1. */
export function poleOffsets({ delta }: Block): Complex[] {
  return delta.length === 1 ? [Complex.of(delta[0][0])] : eigenvalues(DenseMatrix.from(delta));
}

/** The filter times `1/q = sampleTime (1 + 1/w)`, again in partial fractions. */
export function integrate({ feedthrough, blocks }: Filter, sampleTime: number): Filter {
  const chain = blocks.find(isIntegrator)?.output ?? [];
  let staticGain = feedthrough;
  const modes = blocks
    .filter((block) => !isIntegrator(block))
    .map((block) => {
      // (wI − Δ)⁻¹ / w = Δ⁻¹ ((wI − Δ)⁻¹ − I / w).
      const divided = solve(
        DenseMatrix.from(block.delta).transpose(),
        columnVector(block.output),
        'A pole offset',
      );
      staticGain -= innerProduct(divided, columnVector(block.input));
      return { ...block, output: block.output.map((entry, i) => sampleTime * (entry + divided.data[i])) };
    });
  const output = [...chain, staticGain].map((entry, i) => sampleTime * (entry + (chain[i - 1] ?? 0)));
  const delta = output.map((_, i) => output.map((_, j) => Number(j === i + 1)));
  const input = output.map((_, i) => Number(i === chain.length));
  return { feedthrough: sampleTime * feedthrough, blocks: [...modes, { delta, input, output }] };
}

/** The controller at `z = exp(jθ)`. */
export function modalResponse({ gains, terms }: ModalController, theta: number): Complex {
  const w = Complex.of(-2 * Math.sin(theta / 2) ** 2, Math.sin(theta));
  let [re, im] = [gains.kp, 0];
  for (const term of terms) {
    const gain = gainOf(term, gains);
    re += gain * term.feedthrough;
    for (const block of term.blocks) {
      const value = blockResponse(block, w);
      re += gain * value.re;
      im += gain * value.im;
    }
  }
  return { re, im };
}

function blockResponse({ delta, input: b, output: c }: Block, w: Complex): Complex {
  if (delta.length > 2) {
    return resolventProducts(DenseMatrix.from(delta), columnVector(b), DenseMatrix.from([c]), [w])[0].get(
      0,
      0,
    );
  }
  const first = Complex.of(w.re - delta[0][0], w.im);
  if (delta.length === 1) return Complex.divide(Complex.of(c[0] * b[0]), first);
  const second = Complex.of(w.re - delta[1][1], w.im);
  const coupling = c[0] * delta[0][1] * b[1] + c[1] * delta[1][0] * b[0];
  return Complex.divide(
    Complex.of(
      c[0] * b[0] * second.re + c[1] * b[1] * first.re + coupling,
      (c[0] * b[0] + c[1] * b[1]) * w.im,
    ),
    Complex.subtract(Complex.multiply(first, second), Complex.of(delta[0][1] * delta[1][0])),
  );
}

/** The number of states. */
export function countStates(terms: readonly Filter[]): number {
  return terms.flatMap(({ blocks }) => blocks.flatMap(({ input }) => input)).length;
}

/** The controller as a state-space model with a block-diagonal A. */
export function toStateSpace({ gains, terms }: ModalController, sampleTime: number): DenseStateSpace {
  const blocks = terms.flatMap((term) => term.blocks);
  return stateSpace({
    A: addIdentity(blockDiagonal(...blocks.map(({ delta }) => DenseMatrix.from(delta))), 1),
    B: columnVector(blocks.flatMap(({ input }) => input)),
    C: [
      terms.flatMap((term) =>
        term.blocks.flatMap(({ output }) => output.map((entry) => gainOf(term, gains) * entry)),
      ),
    ],
    D: [[terms.reduce((sum, term) => sum + gainOf(term, gains) * term.feedthrough, gains.kp)]],
    sampleTime,
  });
}
