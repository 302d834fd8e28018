import { type Complex, type ComplexMatrix, type DenseMatrix, shiftedSolve } from '@mor/linalg';
import { sylvesterSolver } from '@mor/linalg/internal';
import { bandOperator, gramianFactor, transition } from '@mor/lti/internal';
import type { Operator } from './operator.js';

/** A dense A with E = I. Give a large A in Schur form, so that no solve has to factor it. */
export class DenseOperator implements Operator {
  private transposed?: DenseOperator;
  private solver?: ReturnType<typeof sylvesterSolver>;
  private readonly functions = new Map<string, DenseMatrix>();

  constructor(
    readonly A: DenseMatrix,
    readonly discrete: boolean,
    transposed?: DenseOperator,
  ) {
    this.transposed = transposed;
  }

  get dual(): DenseOperator {
    return (this.transposed ??= new DenseOperator(this.A.transpose(), this.discrete, this));
  }

  times(X: DenseMatrix): DenseMatrix {
    return this.A.mmul(X);
  }

  mass(X: DenseMatrix): DenseMatrix {
    return X;
  }

  solve(shift: Complex, K: DenseMatrix): ComplexMatrix {
    return shiftedSolve(this.A, shift, K);
  }

  sylvester(M: DenseMatrix, K: DenseMatrix): DenseMatrix {
    return (this.solver ??= sylvesterSolver(this.A, this.discrete))(M.transpose(), K);
  }

  gramianFactor(B: DenseMatrix): DenseMatrix {
    return gramianFactor(this.A, B, this.discrete);
  }

  overBand(band: readonly [number, number], K: DenseMatrix): DenseMatrix {
    return this.matrixFunction(`band ${band}`, () => bandOperator(this.A, band, this.discrete)).mmul(K);
  }

  after(time: number, K: DenseMatrix): DenseMatrix {
    return this.matrixFunction(`time ${time}`, () => transition(this.A, time, this.discrete)).mmul(K);
  }

  /** A function of A, computed once for both sides. */
  private matrixFunction(name: string, compute: () => DenseMatrix): DenseMatrix {
    const value = this.functions.get(name) ?? this.transposed?.functions.get(name)?.transpose() ?? compute();
    this.functions.set(name, value);
    return value;
  }
}

/** The operator of a dense model. */
export function operatorOf(model: { readonly A: DenseMatrix; readonly sampleTime: number }): DenseOperator {
  return new DenseOperator(model.A, model.sampleTime > 0);
}
