import {
  add,
  DenseMatrix,
  innerProduct,
  maxNorm,
  subtract,
  timesTranspose,
  vstack,
  zeros,
} from '@mor/linalg';
import { type DenseStateSpace, dual, series, staticGain } from '@mor/lti';
import { hasStablePoles } from '../engine/poles.js';
import type { Problem } from '../engine/problem.js';
import type { Weight } from '../focus/weight.js';
import { operatorOf } from '../operator/dense-operator.js';
import { beforeShift, type Operator } from '../operator/operator.js';
import { solveNormal } from './least-squares.js';
import type { Metric } from './metric.js';

/**
 * The metric of W (G − Gr) V. With one weight and the feedthrough of G, the Gramians of the weighted side give
 * it. Otherwise the weights move to the small side of each inner product: ⟨W G V, H⟩ = ⟨G, W~ H V~⟩.
 */
export function weightedMetric(problem: Problem): Metric {
  const { system, operator } = problem;
  const { inputWeight, outputWeight } = problem.focus;
  const offset = (model: DenseStateSpace): DenseMatrix => subtract(model.D, system.D);
  const weigh = (H: DenseStateSpace): DenseStateSpace => {
    const driven = inputWeight ? series(inputWeight.model, H) : H;
    return outputWeight ? series(driven, outputWeight.model) : driven;
  };
  const pullBack = (H: DenseStateSpace): DenseStateSpace =>
    dual(correlate(dual(correlate(H, inputWeight)), outputWeight?.dual()));
  const withFull = (H: DenseStateSpace): number => innerProduct(system.C, slopeIn(operator, system.B, H));

  return {
    cost(model) {
      if (!hasStablePoles(model)) return Infinity;
      if (maxNorm(offset(model)) === 0 && !(inputWeight && outputWeight))
        return inputWeight ? problem.excess(model) : problem.dual.excess(dual(model));
      const H = weigh({ ...model, D: offset(model) });
      const direct = 1e-12 * maxNorm(model.D) * maxNorm(inputWeight?.model.D ?? model.D);
      if (!operator.discrete && maxNorm(H.D) > direct) return Infinity;
      return product(H, H) - 2 * withFull(pullBack(H));
    },

    fit(model) {
      if (maxNorm(offset(model)) === 0 && !outputWeight)
        return solveNormal(system.C.mmul(problem.cross(model)), problem.gramian(model));
      // An output weight couples the rows of C, so the normal equations have an unknown for each entry.
      const { outputs, states, inputs, sampleTime } = model;
      const constant = weigh(staticGain(offset(model), sampleTime));
      const equations = Array.from(model.C.data, (_, k) => {
        const C = zeros(outputs, states);
        C.data[k] = 1;
        const H = weigh({ ...model, C, D: zeros(outputs, inputs) });
        const pulled = pullBack(H);
        const row = new DenseMatrix(1, C.data.length, slopeIn(operatorOf(model), model.B, pulled).data);
        return { row, product: withFull(pulled) - product(constant, H) };
      });
      const products = DenseMatrix.from([equations.map((equation) => equation.product)]);
      const { data } = solveNormal(products, vstack(...equations.map(({ row }) => row)));
      return new DenseMatrix(outputs, states, data);
    },
  };
}

/** The strictly causal, stable part of H V~. */
function correlate(H: DenseStateSpace, weight: Weight | undefined): DenseStateSpace {
  if (!weight) return H;
  const V = weight.model;
  const operator = operatorOf(H);
  const X = beforeShift(operator, operator.sylvester(V.A, timesTranspose(H.B, V.B)));
  const B = add(timesTranspose(X, V.C), timesTranspose(H.B, V.D));
  return { ...H, B, D: zeros(H.outputs, V.outputs), inputs: V.outputs };
}

/** The derivative by C of the plain inner product of (A, B, C) with H. */
function slopeIn(operator: Operator, B: DenseMatrix, H: DenseStateSpace): DenseMatrix {
  return timesTranspose(H.C, operator.sylvester(H.A, timesTranspose(B, H.B)));
}

function product(G: DenseStateSpace, H: DenseStateSpace): number {
  const dynamic = innerProduct(G.C, slopeIn(operatorOf(G), G.B, H));
  return H.sampleTime > 0 ? dynamic + innerProduct(G.D, H.D) : dynamic;
}
