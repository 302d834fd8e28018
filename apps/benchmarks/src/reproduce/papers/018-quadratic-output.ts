import {
  bandMatrix,
  type DenseQuadraticModel,
  quadraticError,
  quadraticGradient,
  quadraticIrka,
  type QuadraticModel,
  quadraticModel,
  quadraticNorm,
  quadraticRefit,
  quadraticTruncation,
} from '@mor/h2opt/quadratic';
import { frobeniusNorm, scale, spectralNorm } from '@mor/linalg';
import type { ReductionResult } from '@mor/lti';
import type { Adapter, Method } from '../adapter.js';
import { budgetOf, gradientNorms, limitOf, verdictsOf } from '../extended-cases.js';
import type { Input } from '../input.js';
import { matricesOf } from '../systems.js';

type Limit = ReturnType<typeof limitOf>;
type Reduce = (system: QuadraticModel, limit: Limit, input: Input) => ReductionResult<DenseQuadraticModel>;

const modelOf = (input: Input): QuadraticModel =>
  quadraticModel({ ...matricesOf(input), M: input.matrices('M') });

/** A plain method is only measured in the band of its case. */
const reduction =
  (reduce: Reduce, limited: boolean): Method =>
  (input) => {
    const [system, limit] = [modelOf(input), limitOf(input)];
    const result = reduce(system, limited ? limit : {}, input);
    const { model } = result;
    // The left sides of the optimality conditions are half the gradient; with Cr = 0, that in C is −C P12.
    const slopes = (at = model): ReturnType<typeof quadraticGradient> => quadraticGradient(system, at, limit);
    return {
      ...verdictsOf(result),
      norm: () => quadraticNorm(system, limit),
      error: () => quadraticError(system, model, limit).absolute,
      errorAfterRefit: () =>
        quadraticError(system, quadraticRefit(system, model, limit).model, limit).absolute,
      residualM: () => Math.max(...slopes().M.map(spectralNorm)) / 2,
      residualB: () => spectralNorm(slopes().B) / 2,
      residualC: () => spectralNorm(slopes().C) / 2,
      relativeResidualC: () =>
        frobeniusNorm(slopes().C) / frobeniusNorm(slopes({ ...model, C: scale(model.C, 0) }).C),
    };
  };

const truncate: Reduce = (system, limit, input) =>
  quadraticTruncation(system, { ...limit, order: input.number('order') });

const iterate: Reduce = (system, limit, input) => {
  const start =
    input.kind('start') === 'object'
      ? modelOf(input.object('start'))
      : truncate(system, input.lookup('start', { BT: {}, FLBT: limitOf(input) }), input).model;
  const filterOrder = input.optional('filterOrder', input.number);
  return quadraticIrka(system, {
    ...limit,
    ...budgetOf(input),
    order: input.number('order'),
    start,
    filterOrder,
  });
};

const band: Method = (input) => ({
  F: bandMatrix(input.matrix('A'), {
    band: input.interval('frequencyInterval'),
    filterOrder: input.optional('filterOrder', input.number),
  }),
});

export const adapter: Adapter = {
  methods: {
    bandMatrix: band,
    filterBandMatrix: band,
    BT: reduction(truncate, false),
    FLBT: reduction(truncate, true),
    HOMORA: reduction(iterate, false),
    FLHNOIA: reduction(iterate, true),
    gradient(input) {
      const [system, model, limit] = [modelOf(input), modelOf(input.object('reduced')), limitOf(input)];
      return {
        errorSquared: quadraticError(system, model, limit).absolute ** 2,
        ...gradientNorms({ ...quadraticGradient(system, model, limit) }),
      };
    },
  },
  disputes: [
    {
      name: 'band matrix of an unstable scalar',
      key: 'F',
      stated: [[-0.35241638235]],
      corrected: [[-Math.atan(2) / Math.PI]],
      evidence:
        'it is −atan(2)/π = −0.3524163823495667 rounded to 12 digits, which moves it by 1.2e-12 with rtol 1e-12',
    },
  ],
};
