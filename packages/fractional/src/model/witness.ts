import { Complex, sparseDiagonal } from '@mor/linalg';
import { DirectSolver } from '@mor/linalg/internal';
import { directValue, type Testimony } from '@mor/lti/internal';
import { memoryLength, type MemoryOptions } from '../calculus/coefficients.js';
import { operatorSymbol, symbolAtFrequency } from '../calculus/symbol.js';
import { type FractionalStateSpace, requireSampled, stateOrders } from './fractional-state-space.js';

/** The response of a fractional model by refined solves on its matrices as given. */
export interface FractionalWitness {
  /**
   * At a frequency in rad/sample, or in rad/s for a continuous model, with the symbols times `stretch`. None at a
   * characteristic root, to working precision.
   */
  at(frequency: number, stretch?: number): Testimony | undefined;
  /** Of one frequency, in the units of `DirectSolver.cost`. */
  readonly cost: number;
}

/** The witness of `C (Σ wₖ Pₖ − A)⁻¹ B + D`, where Pₖ picks the states of one order. */
export function fractionalWitness(
  system: FractionalStateSpace,
  options: MemoryOptions = {},
): FractionalWitness {
  if (memoryLength(options) !== Infinity) requireSampled(system, 'A finite memory');
  const orders = stateOrders(system);
  const distinct = [...new Set(orders)];
  const symbols = distinct.map((order) => operatorSymbol(order, system.sampleTime, options));
  const selectors = distinct.map((order) => sparseDiagonal(orders.map((each) => Number(each === order))));
  const solver = new DirectSolver([system.A, ...selectors]);
  return {
    at(frequency, stretch = 1) {
      const w = symbols.map((symbol) => Complex.scale(symbolAtFrequency(symbol, frequency), stretch));
      return directValue(solver, [Complex.of(-1), ...w], system);
    },
    cost: solver.cost(Math.min(system.inputs, system.outputs)),
  };
}
