import {
  type DecayBound,
  timeLimitedAnalysis,
  type TimeLimitedDiagnostics,
  timeLimitedDiagnostics,
} from '@mor/balanced';
import { spectralNorm as norm } from '@mor/linalg';
import {
  difference,
  h2Norm,
  impulseResponse,
  modelError,
  type StateSpace,
  stateSpace,
  type TimeWindow,
} from '@mor/lti';
import type { Adapter } from '../adapter.js';
import { leading } from '../compare.js';
import { discModel } from '../disc.js';
import type { Input } from '../input.js';
import { matricesOf, poleSet, spectralRadius } from '../systems.js';

function read(input: Input): { system: StateSpace; window: TimeWindow } {
  const system = input.has('generator')
    ? discModel(input)
    : stateSpace({ ...matricesOf(input, 1), E: input.optional('M', input.matrix) });
  return { system, window: [0, input.number('tau', Infinity)] };
}

const constants = ({ full, reduced }: DecayBound): number[] => [
  full.factor,
  full.rate,
  reduced.factor,
  reduced.rate,
];

/** Theorem 3.2 with the paper's slips, as evidence that it can fall below the error: ‖B‖ unsquared, and other norms in J. */
function printedTheorem(
  { balanced, bounds }: TimeLimitedDiagnostics,
  sigma: Float64Array,
  r: number,
  tau: number,
): number {
  const { A, B, C, states: n, inputs: m, outputs: p } = balanced;
  const [c, l, cr, lr] = constants(bounds.spectral);
  const [a12, b, b1] = [norm(A.slice(0, r, r, n)), norm(B), norm(B.slice(0, r))];
  const [c0, c1, c2] = [norm(C), norm(C.sliceColumns(0, r)), norm(C.sliceColumns(r))];
  const d = c * cr * (l * lr) ** tau;
  const z = (c * cr * (1 + d) * c0 * c1) / (1 - l * lr);
  return (
    sigma[r] * (p * c2 ** 2 + 2 * r * z * a12 ** 2 * c0) +
    ((p * (cr * c1) ** 2) / (1 - lr ** 2)) * ((c * l ** tau) ** 2 * b + (cr * lr ** tau) ** 2 * b1) +
    2 * p * sigma[0] * d * c0 * c1 +
    2 * m * z * (c * l ** tau * b) ** 2
  );
}

export const adapter: Adapter = {
  methods: {
    'time-limited-bt': (input) => {
      const { system, window } = read(input);
      const analysis = timeLimitedAnalysis(system, { window });
      const { singularValues } = analysis;
      const { model, stable } = analysis.reduce(
        input.has('order')
          ? { order: input.number('order') }
          : { tolerance: input.number('hsvTolerance') / singularValues[0] },
      );
      return {
        n: system.states,
        order: model.states,
        singularValues: leading(singularValues),
        leadingSingularValues: leading(singularValues),
        twiceNeglectedSum: 2 * singularValues.subarray(model.states).reduce((sum, value) => sum + value, 0),
        poles: poleSet(model),
        spectralRadiusReduced: spectralRadius(model),
        stable,
        systemNorm: () => h2Norm(system, { window }),
        epsilon: () => modelError(system, model, { window }).absolute,
        maxImpulseError: () =>
          Math.max(
            ...impulseResponse(difference(system, model), {
              duration: window[1],
              samples: window[1] + 1,
            }).values.map((h) => norm(h)),
          ),
      };
    },
    'time-limited-bt-bounds': (input) => {
      const { system, window } = read(input);
      const order = input.number('order');
      const diagnostics = timeLimitedDiagnostics(system, { window, order });
      const { outputBound, terms, stabilityMargin, bounds } = diagnostics;
      return {
        epsilonSquared: outputBound ** 2,
        residue: terms.horizon,
        minEigenvalueQ: stabilityMargin,
        stabilityCertified: stabilityMargin > 0,
        remark32: bounds.general,
        eigConstants: constants(bounds.spectral),
        theorem32Eig: bounds.spectral.value,
        fovConstants: constants(bounds.numericalRange),
        theorem32Fov: bounds.numericalRange.value,
        theorem32AsPrinted: () =>
          printedTheorem(
            diagnostics,
            timeLimitedAnalysis(system, { window }).singularValues,
            order,
            window[1],
          ),
      };
    },
    'bt-h2-error-formula': (input) => {
      const { system, window } = read(input);
      const { terms } = timeLimitedDiagnostics(system, { window, order: input.number('order') });
      return { h2ErrorSquared: terms.discarded + terms.gramianGap, eq27: terms.discarded };
    },
  },
};
