import { balancedTruncation, frequencyLimitedTruncation, timeLimitedTruncation } from '@mor/balanced';
import {
  approximateGramianFactor,
  approximateTruncation,
  cure,
  h2Gradient,
  irka,
  isrka,
  pork,
  refit,
  type StartOptions,
} from '@mor/h2opt';
import { frobeniusNorm } from '@mor/linalg';
import type { Focus, StateSpace } from '@mor/lti';
import type { Adapter, Method } from './adapter.js';
import { focusOf, h2Error, lastIterate, pointsOf, type Reduced, reduction } from './h2-cases.js';
import type { Input } from './input.js';
import { matricesOf, systemOf } from './systems.js';

function truncate(system: StateSpace, { band, window }: Focus, order: number): Reduced {
  if (band) return frequencyLimitedTruncation(system, { band, order });
  return window ? timeLimitedTruncation(system, { window, order }) : balancedTruncation(system, { order });
}

/** A start is a model, or shifts, or the name of the truncation in the same focus. */
function startOf(system: StateSpace, focus: Focus, input: Input): StartOptions {
  const order = input.optional('order', input.number);
  if (input.has('shifts')) return { order, ...pointsOf(input) };
  if (input.kind('start') === 'object') return { order, start: matricesOf(input.object('start')) };
  input.choice('start', [`${focus.band ? 'FL' : focus.window ? 'TL' : ''}BT model of the same order`]);
  return { start: truncate(system, focus, input.number('order')).model };
}

/** Which focus a method reduces in. The plain ones are only measured in that of the case. */
type Scope = (focus: Focus) => Focus;
const plain: Scope = () => ({});
const limited: Scope = (focus) => focus;

const truncation = (scope: Scope): Method =>
  reduction((system, focus, input) => truncate(system, scope(focus), input.number('order')));

const iteration = (scope: Scope, method = irka): Method =>
  reduction((system, focus, input) => {
    const result = method(system, {
      ...scope(focus),
      ...startOf(system, scope(focus), input),
      ...lastIterate(input),
    });
    const refitted = (): number =>
      h2Error(system, refit(system, result.model, { ...focus, matrices: 'C' }).model, focus);
    return { ...result, extra: { limitedH2ErrorAfterRefittingCr: refitted } };
  });

const pseudoOptimal = (scope: Scope, fixedSide?: 'input' | 'output'): Method =>
  reduction((system, focus, input) => {
    const side = fixedSide ?? input.choice('side', ['input', 'output'], 'input');
    const options = { ...scope(focus), ...pointsOf(input), side };
    const result = pork(system, {
      ...options,
      order: input.optional('order', input.number),
      allowUnstable: input.boolean('allowUnstable', false),
    });
    const trace = (): number => frobeniusNorm(approximateGramianFactor(system, options)) ** 2;
    return { ...result, extra: { approximateGramianTrace: trace } };
  });

const cumulative = (scope: Scope, side: 'input' | 'output'): Method =>
  reduction((system, focus, input) => {
    const result = cure(system, { ...scope(focus), side, steps: input.objects('steps').map(pointsOf) });
    const errors = result.history.map(({ error }) => error);
    return { ...result, extra: { h2Errors: errors, limitedH2Errors: errors } };
  });

const approximate = reduction((system, focus, input) =>
  approximateTruncation(system, { ...focus, ...pointsOf(input), order: input.number('order') }),
);

const gradient: Method = async (input) => {
  const [focus, model] = [focusOf(input), matricesOf(input.object('reduced'))];
  const system = await systemOf(input);
  const { A, B, C } = h2Gradient(system, model, focus);
  return { limitedH2Error: h2Error(system, model, focus), dA: A, dB: B, dC: C };
};

const iterations = ['FLTSIA', 'FLITIA', 'FLHMOR', 'TLIRKA', 'TLITIA', 'TLHMOR'];

/** The methods of the two papers on band- and time-limited H2 reduction. */
export const limitedH2Cases: Adapter = {
  methods: {
    BT: truncation(plain),
    FLBT: truncation(limited),
    TLBT: truncation(limited),
    IRKA: iteration(plain),
    ISRKA: iteration(plain, isrka),
    ...Object.fromEntries(iterations.map((name) => [name, iteration(limited)])),
    PORK: pseudoOptimal(plain),
    FLPORK: pseudoOptimal(limited),
    TLPORK: pseudoOptimal(limited),
    'O-TLPORK': pseudoOptimal(limited, 'output'),
    CURE: cumulative(plain, 'input'),
    'TLCURE-V': cumulative(limited, 'input'),
    'TLCURE-W': cumulative(limited, 'output'),
    'A-FLBT': approximate,
    'A-TLBT': approximate,
    'limited H2 gradient': gradient,
  },
};
