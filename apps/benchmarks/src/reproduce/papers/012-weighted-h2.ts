import { weightedTruncation } from '@mor/balanced';
import { approximateTruncation, irka, pork, refit } from '@mor/h2opt';
import { type DenseMatrix, frobeniusNorm, lyapunov, qr, subtract, timesTranspose } from '@mor/linalg';
import {
  type DenseStateSpace,
  difference,
  dual,
  type Focus,
  project,
  series,
  type StateSpace,
} from '@mor/lti';
import type { Adapter, Method } from '../adapter.js';
import { h2Error, lastIterate, pointsOf, type Reduced, reduction } from '../h2-cases.js';
import type { Input } from '../input.js';
import { peakError } from '../systems.js';

/** The band of the paper's building example, which its cases state only in words. */
const buildingBand = [5, 6] as const;

const feedthroughOf = (input: Input): 'keep' | 'optimal' | 'joint' =>
  input.choice('feedthrough', ['keep', 'optimal', 'joint'], 'keep');

/** The blocks of the controllability Gramian of (G − Gr) V that involve Gr. */
function gramianBlocks(
  system: StateSpace,
  model: StateSpace,
  weight?: StateSpace,
): [DenseMatrix, DenseMatrix] {
  const error = difference(system, model);
  const { A, B, states } = weight ? series(weight, error) : error;
  const columns = lyapunov(A, timesTranspose(B, B)).sliceColumns(states - model.states);
  return [
    columns.slice(states - error.states, states - model.states),
    columns.slice(states - model.states, states),
  ];
}

/** The residual of the one-sided condition on C at a fixed point, in coordinates where V is orthonormal. */
function relativeResidual(
  system: StateSpace,
  fixedPoint: DenseStateSpace,
  { inputWeight, outputWeight }: Focus,
): number {
  const [X] = gramianBlocks(system, fixedPoint, inputWeight);
  const [Y] = gramianBlocks(dual(system), dual(fixedPoint), outputWeight && dual(outputWeight));
  const model = project(system, qr(X).q(), Y);
  const [cross, own] = gramianBlocks(system, model, inputWeight);
  return (
    frobeniusNorm(subtract(system.C.mmul(cross), model.C.mmul(own))) / frobeniusNorm(system.C.mmul(cross))
  );
}

const weighted = (
  reduce: (system: StateSpace, focus: Focus, input: Input, count?: number) => Reduced,
): Method =>
  reduction((system, focus, input) => {
    const lengths = input.optional('prefixLengths', input.numbers) ?? [];
    const result = reduce(system, focus, input);
    const { model } = result;
    const extra = {
      weightedH2Errors: () =>
        lengths.map((count) => h2Error(system, reduce(system, focus, input, count).model, focus)),
      weightedH2ErrorAfterRefittingCr: () =>
        h2Error(system, refit(system, model, { ...focus, matrices: 'C' }).model, focus),
      relativeResidualC: () => relativeResidual(system, model, focus),
      peakErrorInBand: () => peakError(system, model, { band: buildingBand }),
    };
    return { ...result, extra };
  });

const pseudoOptimal = (side: 'input' | 'output'): Method =>
  weighted((system, focus, input, count) => {
    const { shifts, rightDirections, leftDirections } = pointsOf(input);
    return pork(system, {
      ...focus,
      side,
      shifts: shifts.slice(0, count),
      rightDirections: rightDirections?.slice(0, count),
      leftDirections: leftDirections?.slice(0, count),
      feedthrough: feedthroughOf(input),
    });
  });

const iteration = weighted((system, focus, input) =>
  irka(system, { ...focus, ...pointsOf(input), ...lastIterate(input), feedthrough: feedthroughOf(input) }),
);

export const adapter: Adapter = {
  methods: {
    'I-POWI': pseudoOptimal('input'),
    'O-POWI': pseudoOptimal('output'),
    'D-POWI': iteration,
    NOWI: iteration,
    FWBT: weighted((system, focus, input) =>
      weightedTruncation(system, { ...focus, order: input.number('order') }),
    ),
    'A-FWBT': weighted((system, focus, input) =>
      approximateTruncation(system, { ...focus, ...pointsOf(input), order: input.number('order') }),
    ),
  },
};
