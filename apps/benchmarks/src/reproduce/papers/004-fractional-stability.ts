import * as fractional from '@mor/fractional';
import { Complex, columnVector, zeros } from '@mor/linalg';
import type { Adapter } from '../adapter.js';
import { unordered } from '../compare.js';
import type { Input } from '../input.js';

/** The cases on stability give A alone. */
function readSystem(input: Input, alpha: number = input.number('alpha')): fractional.FractionalStateSpace {
  const continuous = input.has('A');
  const A = input.matrix(continuous ? 'A' : 'Af');
  const B = input.optional('B', input.matrix) ?? zeros(A.rows, 1);
  const C = input.optional('C', input.matrix) ?? zeros(1, A.rows);
  const D = input.optional('D', input.matrix);
  return fractional.fractionalStateSpace({ A, B, C, D, alpha, sampleTime: continuous ? 0 : 1 });
}

function readMemory(input: Input): fractional.FiniteMemoryOptions {
  const kind = input.choice('kind', ['FD', 'FFD', 'NFFD']);
  const memory = input.number('J', Infinity);
  return { memory: kind === 'FD' ? Infinity : memory, normalized: kind === 'NFFD' };
}

export const adapter: Adapter = {
  methods: {
    'gl-coefficients'(input) {
      const alpha = input.number('alpha');
      const residual = fractional.memoryResidual(alpha, { memory: input.number('J') });
      return { firstSix: fractional.grunwaldCoefficients(alpha, 5), N: 1 - residual, F_FFD: residual };
    },
    'stable-order-range'(input) {
      const range = fractional.stableOrderRange(readSystem(input, 1));
      return { intervals: range ? [range] : [] };
    },
    'f-pole-test'(input) {
      const alpha = input.number('alpha');
      const system = readSystem(input);
      const { stable, verdict, unstableCount } = fractional.fractionalStability(system);
      const poles = fractional.fPoles(system).sort((a, b) => a.re - b.re || a.im - b.im);
      const initialState = new Float64Array(system.states).fill(1);
      return {
        stable,
        verdict,
        unstableCount,
        fPoles: unordered(poles),
        boundaryRadius: poles.map((pole) => fractional.stabilityRadius(alpha, Complex.arg(pole))),
        freeResponseAt1000: () =>
          fractional
            .simulateFractional(system, zeros(1001, system.inputs), { initialState })
            .states.get(1000, 0),
      };
    },
    'fd-unstable-roots': (input) => ({ roots: unordered(fractional.unstableRoots(readSystem(input))) }),
    'finite-memory-stability'(input) {
      const [system, memory] = [readSystem(input), readMemory(input)];
      const { stable, verdict, unstableCount } = fractional.fractionalStability(system, memory);
      const spectralRadius = (): number => Complex.abs(fractional.finiteMemoryRoots(system, memory)[0]);
      return { stable, verdict, unstableCount, spectralRadius };
    },
    'stability-contour': (input) => ({
      w: fractional.stabilityContour(input.number('alpha'), {
        ...readMemory(input),
        angles: input.numbers('phi'),
      }),
    }),
    'norm-test'(input) {
      const norm =
        input.kind('norm') === 'string'
          ? input.lookup('norm', { inf: Infinity, Infinity })
          : input.number('norm');
      return { ...fractional.normTest(readSystem(input), { ...readMemory(input), norm }) };
    },
    simulate(input) {
      const system = readSystem(input);
      const samples = input.numbers('t');
      input.choice('u', ['unit step']);
      const step = zeros(Math.max(...samples) + 1, system.inputs).fill(1);
      return { y: fractional.simulateFractional(system, step, readMemory(input)).outputs.pick(samples) };
    },
    'steady-state-error': (input) => ({
      error: fractional
        .steadyStateError(readSystem(input), readMemory(input))
        .mmul(columnVector(input.numbers('uss'))).data,
    }),
    'f-zeros'(input) {
      const system = readSystem(input);
      return {
        fZeros: unordered(fractional.fZeros(system)),
        minimumPhase: fractional.isMinimumPhase(system),
      };
    },
    'max-sampling-period': (input) => ({ hMax: fractional.maxStableSampleTime(readSystem(input)) }),
  },
};
