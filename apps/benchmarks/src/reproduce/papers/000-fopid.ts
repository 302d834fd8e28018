import {
  closedLoop,
  eulerPse,
  exactFopid,
  firbt,
  type FirbtOptions,
  firTruncationError,
  type FopidDesign,
  type FopidInput,
  inspectFirbt,
  modifiedOustaloup,
  oustaloup,
  tustinCfe,
  tustinCfePolynomials,
} from '@mor/fopid';
import { createController } from '@mor/fopid/runtime';
import { discretize, type StateSpace, stateSpace } from '@mor/lti';
import type { Adapter, Method, Outputs } from '../adapter.js';
import type { Input } from '../input.js';

const readParameters = (input: Input): FopidInput => ({
  kp: input.number('Kp', 0),
  ki: input.number('Ki', 0),
  kd: input.number('Kd', 0),
  lambda: input.number('lambda'),
  mu: input.number('mu'),
  sampleTime: input.number('h'),
});

const readFirbt = (input: Input): FirbtOptions => ({
  ...readParameters(input),
  length: input.number('L'),
  order: input.number('k'),
  taper: input.choice('taper', ['none', 'half-cosine'], 'none'),
});

function readPlant(input: Input, sampleTime: number): StateSpace {
  const rate = 1 / input.number('timeConstant');
  const lag = stateSpace({ A: [[-rate]], B: [[rate]], C: [[input.number('gain')]] });
  return discretize(lag, { sampleTime, method: input.choice('discretization', ['zoh', 'tustin'], 'zoh') });
}

/** The measure of the paper's tables: the error of the impulse response, divided by the sample time. */
function impulseErrors(input: Input, design: () => FopidDesign): Outputs {
  const samples = input.number('lastSample', 10_000) + 1;
  const errors = (): Float64Array => {
    const { coefficients, parameters } = design();
    const { step } = createController(coefficients);
    return exactFopid(parameters)
      .impulseResponse(samples)
      .map((exact, k) => Math.abs(step(Number(k === 0)) - exact) / parameters.sampleTime);
  };
  return {
    impulseErrorL2: () => Math.sqrt(errors().reduce((sum, error) => sum + error ** 2, 0)),
    impulseErrorMax: () => errors().reduce((most, error) => Math.max(most, error)),
  };
}

function once<T>(compute: () => T): () => T {
  let value: T | undefined;
  return () => (value ??= compute());
}

const firbtMethod =
  (timeVarying: boolean): Method =>
  (input, { omega }) => {
    const plant = input.has('plant') ? readPlant(input.object('plant'), input.number('h')) : undefined;
    const options = { ...readFirbt(input), timeVarying, plant };
    // A controller with the wrong sign is refused, but its figures can be had.
    const [design, figures] = [once(() => firbt(options)), once(() => inspectFirbt(options))];
    const samples = input.optional('samples', input.numbers);
    const [gains, errors] = [
      input.optional('gainsKpKiKd', input.rows),
      input.optional('error', input.numbers),
    ];
    return {
      ...impulseErrors(input, design),
      order: () => figures().order,
      hsv: () => figures().hankelSingularValues,
      integratorGain: () => figures().integratorGain,
      firIntegratorGain: () => figures().firIntegratorGain,
      stabilityMargin: () => figures().stabilityMargin,
      omega,
      response: () => omega.map(figures().response),
      closedLoopSpectralRadius: () => figures().loop?.reduced.spectralRadius ?? null,
      closedLoopStable: () => figures().loop?.reduced.stable ?? null,
      closedLoopDcGain: () => figures().loop?.reduced.dcGain ?? null,
      stepResponse() {
        if (!plant || !samples) return null;
        const { output } = closedLoop(design(), plant, {
          duration: Math.max(...samples, 1) * plant.sampleTime,
        }).reduced;
        return samples.map((k) => output[k]);
      },
      control() {
        if (!gains || !errors) return null;
        const controller = createController(design().coefficients);
        return gains.map(([kp, ki, kd], k) => {
          controller.setGains({ kp, ki, kd });
          return controller.step(errors[k]);
        });
      },
    };
  };

function comparison(input: Input, design: FopidDesign): Outputs {
  return { ...impulseErrors(input, () => design), order: design.order };
}

const oustaloupMethod =
  (modified: boolean): Method =>
  (input) => {
    const parameters = readParameters(input);
    const [integral, derivative] = [Number(parameters.ki !== 0), Number(parameters.kd !== 0)];
    const order =
      (integral + derivative) * (2 * input.number('N') + (modified ? 3 : 1)) + (modified ? 0 : integral);
    const filterBand = [input.number('wb'), input.number('wh')] as const;
    const discretization = input.choice('discretization', ['zoh', 'backward-euler']);
    return comparison(
      input,
      (modified ? modifiedOustaloup : oustaloup)({ ...parameters, order, filterBand, discretization }),
    );
  };

/** The real modes of the exported form, and its output when every operation is rounded to float32. */
const exported: Method = (input) => {
  const { coefficients, model } = firbt(readFirbt(input));
  const blocks = coefficients.terms.flatMap((term) => term.blocks);
  if (blocks.some((block) => block.input.length > 1)) throw new Error('The case needs real, simple poles.');
  const [delta, residues] = [
    blocks.map((block) => block.delta[0][0]),
    blocks.map((block) => block.output[0]),
  ];
  const [error, samples] = [input.number('constantInput'), input.numbers('samples')];

  const single = Math.fround;
  const [x, carry] = [new Float32Array(delta.length), new Float32Array(delta.length)];
  const output = Float32Array.from({ length: Math.max(...samples) + 1 }, () => {
    let sum = single(single(model.D.get(0, 0)) * single(error));
    for (let i = 0; i < x.length; i++) {
      sum = single(sum + single(single(residues[i]) * x[i]));
      const change = single(single(single(single(delta[i]) * x[i]) + single(error)) + carry[i]);
      const next = single(x[i] + change);
      carry[i] = change - single(next - x[i]);
      x[i] = next;
    }
    return sum;
  });
  return { delta, residues, feedthrough: model.D.get(0, 0), output: samples.map((k) => output[k]) };
};

/** Stanisławski, Rydel and Li (2022): fractional PID controllers by FIR balanced truncation. */
export const adapter: Adapter = {
  methods: {
    firbt: firbtMethod(false),
    'firbt-tv': firbtMethod(true),
    'firbt-export': exported,
    oustaloup: oustaloupMethod(false),
    'modified-oustaloup': oustaloupMethod(true),
    'euler-pse': (input) =>
      comparison(
        input,
        eulerPse({ ...readParameters(input), length: input.number('L'), order: input.number('order') }),
      ),
    'tustin-cfe'(input) {
      if (input.has('alpha')) return tustinCfePolynomials(input.number('alpha'), input.number('order'));
      const [integralOrder, derivativeOrder] = [
        input.number('integralOrder'),
        input.number('derivativeOrder'),
      ];
      return comparison(input, tustinCfe({ ...readParameters(input), integralOrder, derivativeOrder }));
    },
    'fir-truncation-error'(input) {
      const { firIntegratorGain, peak, bound } = firTruncationError({
        ...readParameters(input),
        length: input.number('L'),
      });
      return { printedFormula34: firIntegratorGain, trueTruncationError: peak, safeBound: bound };
    },
  },
};
