import {
  Complex,
  eigenvaluesNear,
  frobeniusNorm,
  lowRankStein,
  type LowRankSteinOptions,
  Pencil,
  singularValues,
} from '@mor/linalg';
import type { Adapter, Method } from '../adapter.js';
import { leading } from '../compare.js';
import { discModel } from '../disc.js';

const gramianBy =
  (method: LowRankSteinOptions['method']): Method =>
  (input) => {
    const { A, B, E } = discModel(input);
    const options = {
      method,
      steps: input.number('tau', Infinity),
      tolerance: input.optional('tolerance', input.number),
    };
    const { factor, final, converged, residual } = lowRankStein(new Pencil(A, E), B, options);
    if (!converged) throw new Error(`The iteration stopped at the residual ${residual}.`);
    return {
      n: A.rows,
      traceP: frobeniusNorm(factor) ** 2,
      leadingEigenvaluesP: leading(singularValues(factor).map((value) => value ** 2)),
      frobeniusNormF: frobeniusNorm(final),
    };
  };

export const adapter: Adapter = {
  methods: {
    smith: gramianBy('smith'),
    'smith-arnoldi': gramianBy('smith-arnoldi'),
    'rksm-pm1': gramianBy('alternating'),
    'rksm-circle': gramianBy('circle'),
    adi: gramianBy('adi'),
    'spectral-radius': (input) => {
      const { A, E } = discModel(input);
      // Both splittings have real spectra whose largest modulus is at the negative end.
      return {
        n: A.rows,
        spectralRadius: Complex.abs(eigenvaluesNear(new Pencil(A, E), Complex.of(-1), 1)[0]),
      };
    },
  },
};
