// What the cases of the papers on bilinear, relative-error and quadratic-output reduction share.
import type { IterationOptions } from '@mor/h2opt';
import { type DenseMatrix, eigenvalues, frobeniusNorm } from '@mor/linalg';
import type { Focus } from '@mor/lti';
import type { Outputs } from './adapter.js';
import { leading, unordered } from './compare.js';
import type { Input } from './input.js';

/** The `frequencyInterval` or `timeInterval` of an input. */
export function limitOf(input: Input): Pick<Focus, 'band' | 'window'> {
  return {
    band: input.optional('frequencyInterval', input.interval),
    window: input.optional('timeInterval', input.interval),
  };
}

/** An exact count of `iterations`, or a `tolerance` and a cap. The last iterate counts. */
export function budgetOf(input: Input): IterationOptions {
  if (input.has('iterations'))
    return { keep: 'last', poleTolerance: 0, maxIterations: input.number('iterations') };
  return {
    keep: 'last',
    poleTolerance: input.optional('tolerance', input.number),
    maxIterations: input.optional('maxIterations', input.number),
  };
}

/** The poles and verdicts of a result. */
export function verdictsOf(result: {
  model: { A: DenseMatrix };
  stable: boolean;
  converged?: boolean;
  singularValues?: Float64Array;
}): Outputs {
  const { model, stable, converged, singularValues } = result;
  return {
    poles: unordered(eigenvalues(model.A)),
    stable,
    ...(converged !== undefined && { converged }),
    ...(singularValues && { singularValues: leading(singularValues) }),
  };
}

/** The Frobenius norm of each part of a gradient, as `gradientNormA` and so on. */
export function gradientNorms(gradient: Record<string, DenseMatrix | readonly DenseMatrix[]>): Outputs {
  return Object.fromEntries(
    Object.entries(gradient).map(([name, part]) => [
      `gradientNorm${name}`,
      'rows' in part ? frobeniusNorm(part) : part.map(frobeniusNorm),
    ]),
  );
}
