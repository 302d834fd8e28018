import {
  add,
  blockMatrix,
  columnVector,
  type DenseMatrix,
  expm,
  identity,
  maxNorm,
  MorError,
  oneNorm,
  scale,
  transposeTimes,
  vstack,
  zeros,
} from '@mor/linalg';
import { requireFinite, requireShape } from '@mor/linalg/internal';
import { type ForcedOptions, type ForcedResponse, forcedResponse, staticGain } from '@mor/lti';
import { type BilinearModel, inSchurForm, unwrap } from './model.js';

/**
 * The outputs of a bilinear model for an input that is constant between its samples. Each step is an exponential
 * of `A + Σ u[k] N[k]`, so there is no integration error, however stiff the model.
 */
export function bilinearResponse(
  system: BilinearModel,
  options: Omit<ForcedOptions, 'hold'>,
): ForcedResponse {
  const { model, W } = inSchurForm(unwrap(system));
  const { A, N, B, C, D, states, inputs } = model;
  if ((options as ForcedOptions | undefined)?.hold === 'linear')
    throw new MorError(
      'unsupported',
      'The input of a bilinear model is held constant. Sample it more finely.',
    );
  const { times, outputs: samples } = forcedResponse(staticGain(identity(inputs)), {
    ...options,
    initialState: undefined,
  });
  const initial = columnVector(options.initialState ?? new Float64Array(states));
  requireShape(initial, states, 1, 'The initial state');
  requireFinite(initial, 'The initial state');

  const outputs = zeros(times.length, system.outputs);
  let x = transposeTimes(W, initial);
  let last: { key: string; advance: (state: DenseMatrix) => DenseMatrix } | undefined;
  times.forEach((time, k) => {
    const u = samples.slice(k, k + 1).transpose();
    const y = add(C.mmul(x), D.mmul(u));
    if (!Number.isFinite(maxNorm(y)))
      throw new MorError(
        'overflow',
        `The response leaves the range of a double at ${time} s. Simulate a shorter time.`,
      );
    outputs.setBlock(k, 0, y.transpose());
    if (k + 1 === times.length) return;
    const span = times[k + 1] - time;
    const key = `${span.toPrecision(12)} ${u.data}`;
    if (last?.key !== key) {
      const drift = N.reduce((total, term, j) => add(total, term, u.data[j]), A);
      last = { key, advance: stepper(scale(drift, span), scale(B.mmul(u), span)) };
    }
    x = last.advance(x);
  });
  return { times, outputs, exact: true };
}

/** The step of `x' = M x + b` over unit time: by Taylor series on the vector, unless the exponential is cheaper. */
function stepper(M: DenseMatrix, b: DenseMatrix): (x: DenseMatrix) => DenseMatrix {
  const pieces = Math.ceil(oneNorm(M)) || 1;
  if (pieces > M.rows / 8) {
    const size = maxNorm(b) || 1;
    const map = expm(
      blockMatrix([
        [M, scale(b, 1 / size)],
        [null, zeros(1, 1)],
      ]),
    ).slice(0, M.rows);
    return (x) => map.mmul(vstack(x, columnVector([size])));
  }
  return (start) => {
    let x = start;
    for (let piece = 0; piece < pieces; piece++) {
      let term = scale(add(M.mmul(x), b), 1 / pieces);
      for (let k = 2; maxNorm(term) > 1e-17 * maxNorm(x); k++)
        [x, term] = [add(x, term), scale(M.mmul(term), 1 / (k * pieces))];
    }
    return x;
  };
}
