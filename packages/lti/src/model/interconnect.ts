// The results are in standard form; their state stacks the states of the operands, in the order given.
import {
  add,
  addIdentity,
  blockDiagonal,
  blockMatrix,
  hstack,
  identity,
  inverse,
  MorError,
  multiply,
  scale,
  subtract,
  vstack,
  zeros,
} from '@mor/linalg';
import { requireDenseSize, standardForm } from './standard-form.js';
import {
  type DenseStateSpace,
  requireSameTime,
  requireStateSpace,
  type StateSpace,
  stateSpace,
  staticGain,
} from './state-space.js';

/** The models in a chain, in the order of the signal: `series(V, G, W)` has the transfer function W G V. */
export function series(first: StateSpace, ...others: StateSpace[]): DenseStateSpace {
  return others.reduce<DenseStateSpace>((chain, next) => {
    const [G, H, sampleTime] = operands(chain, next);
    requireCount(
      H.inputs,
      G.outputs,
      'In a series connection, each model needs an input for each output of the one before',
    );
    return stateSpace({
      A: blockMatrix([
        [G.A, null],
        [H.B.mmul(G.C), H.A],
      ]),
      B: vstack(G.B, H.B.mmul(G.D)),
      C: hstack(H.D.mmul(G.C), H.C),
      D: H.D.mmul(G.D),
      sampleTime,
    });
  }, standardForm(first));
}

/** `series` of two models that fit, with the states of the second first, which keeps A upper quasi-triangular. */
export function cascade(first: DenseStateSpace, second: DenseStateSpace): DenseStateSpace {
  return stateSpace({
    A: blockMatrix([
      [second.A, second.B.mmul(first.C)],
      [null, first.A],
    ]),
    B: vstack(second.B.mmul(first.D), first.B),
    C: hstack(second.C, second.D.mmul(first.C)),
    D: second.D.mmul(first.D),
    sampleTime: second.sampleTime || first.sampleTime,
  });
}

/** The sum of the models: one input, outputs added. */
export function parallel(first: StateSpace, ...others: StateSpace[]): DenseStateSpace {
  return others.reduce<DenseStateSpace>((sum, next) => combine(sum, next, 1), standardForm(first));
}

/** The first model minus the second. */
export function difference(first: StateSpace, second: StateSpace): DenseStateSpace {
  return combine(first, second, -1);
}

/**
 * The loop `y = G (u + sign · K y)`, by default with negative feedback and K = I. A loop whose feedthroughs
 * make `I − sign · D_G D_K` singular is refused.
 */
export function feedback(
  plant: StateSpace,
  controller?: StateSpace,
  { sign = -1 }: { readonly sign?: 1 | -1 } = {},
): DenseStateSpace {
  requireStateSpace(plant);
  if (sign !== 1 && sign !== -1)
    throw new MorError('invalid-argument', `The sign of a loop is 1 or -1, not ${sign}.`);
  const [G, K, sampleTime] = operands(plant, controller ?? staticGain(identity(plant.outputs)));
  requireCount(K.inputs, G.outputs, 'The feedback path needs an input for each output of the plant');
  requireCount(K.outputs, G.inputs, 'The feedback path needs an output for each input of the plant');
  const closing = inverse(
    addIdentity(scale(G.D.mmul(K.D), -sign), 1),
    'The algebraic loop I − sign · D_G D_K',
  );
  const C = closing.mmul(hstack(G.C, scale(G.D.mmul(K.C), sign)));
  const D = closing.mmul(G.D);
  const fromOutput = vstack(scale(G.B.mmul(K.D), sign), K.B);
  const open = blockMatrix([
    [G.A, scale(G.B.mmul(K.C), sign)],
    [null, K.A],
  ]);
  const B = add(vstack(G.B, zeros(K.states, G.inputs)), fromOutput.mmul(D));
  return stateSpace({ A: add(open, fromOutput.mmul(C)), B, C, D, sampleTime });
}

/** The model G⁻¹. It needs a square, invertible D. */
export function inverseSystem(system: StateSpace): DenseStateSpace {
  const { A, B, C, D, inputs, outputs, sampleTime } = standardForm(system);
  requireCount(inputs, outputs, 'A model has an inverse only with an input for each output');
  const inverseD = inverse(D, 'The feedthrough D of a model to invert');
  return stateSpace({
    A: subtract(A, multiply(B, inverseD, C)),
    B: B.mmul(inverseD),
    C: scale(inverseD.mmul(C), -1),
    D: inverseD,
    sampleTime,
  });
}

function combine(first: StateSpace, second: StateSpace, sign: number): DenseStateSpace {
  const [G, H, sampleTime] = operands(first, second);
  requireCount(H.inputs, G.inputs, 'Models that are added or subtracted need the same inputs');
  requireCount(H.outputs, G.outputs, 'Models that are added or subtracted need the same outputs');
  return stateSpace({
    A: blockDiagonal(G.A, H.A),
    B: vstack(G.B, H.B),
    C: hstack(G.C, scale(H.C, sign)),
    D: add(G.D, H.D, sign),
    sampleTime,
  });
}

function operands(first: StateSpace, second: StateSpace): [DenseStateSpace, DenseStateSpace, number] {
  requireStateSpace(first, 'The first model');
  requireStateSpace(second, 'The second model');
  requireSameTime(first, second, ['The first model', 'the second']);
  requireDenseSize({ states: first.states + second.states }, 'An interconnection');
  const timed = [first, second].find(({ states }) => states > 0);
  return [
    standardForm(first),
    standardForm(second),
    timed?.sampleTime ?? (first.sampleTime || second.sampleTime),
  ];
}

function requireCount(count: number, expected: number, rule: string): void {
  if (count !== expected)
    throw new MorError('dimension-mismatch', `${rule}: expected ${expected}, got ${count}.`);
}
