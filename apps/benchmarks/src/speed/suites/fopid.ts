import { exactFopid, firbt } from '@mor/fopid';
import { createController } from '@mor/fopid/runtime';
import { grunwaldCoefficients } from '@mor/fractional';
import { columnVector, Complex, seededRandom } from '@mor/linalg';
import { frequencyResponse, parallel, series, type StateSpace, stateSpace, staticGain } from '@mor/lti';
import { type Figures, type Job, timeCalls } from '../harness/job.js';
import { peerObstacle, runPeer } from '../harness/peers.js';
import { row, type Suite } from '../harness/suite.js';
import { sideBySide } from '../reductions.js';

// The DC motor's controller of Stanisławski, Rydel and Li (2022).
const gains = { kp: 0.005, ki: 0.021235, kd: 0.0014588, lambda: 0.8, mu: 0.5, sampleTime: 0.01 };
const { kp, ki, kd, lambda, mu, sampleTime } = gains;
const exact = exactFopid(gains);
const order = 14;

/** The largest relative error of a controller from `10π / (L h)` up to the Nyquist frequency. */
function controllerError(controller: StateSpace, length: number): Figures {
  const frequencies = Array.from(
    { length: 501 },
    (_, k) => (Math.PI / sampleTime) * (10 / length) ** (k / 500),
  );
  const errors = frequencyResponse(controller, frequencies).map((value, k) => {
    const wanted = exact.response(frequencies[k]);
    return Complex.abs(Complex.subtract(value.get(0, 0), wanted)) / Complex.abs(wanted);
  });
  return { error: Math.max(...errors) };
}

const design = (length: number): Job => ({
  name: `FIRBT, L = ${length}`,
  measure: async () =>
    timeCalls(
      () => firbt({ ...gains, length, order }),
      ({ model }) => controllerError(model, length),
    ),
});

/** SciPy reduces the filter `ki q^(1−λ) + kd q^(1+μ)`; the integrator and kp are put around it here. */
const denseDesign = (length: number): Job => ({
  name: `dense Hankel matrix, L = ${length}`,
  obstacle: () => peerObstacle('scipy'),
  async measure() {
    const power = (gain: number, exponent: number): Float64Array =>
      grunwaldCoefficients(exponent, length).map((tap) => (gain * tap) / sampleTime ** exponent);
    const derivative = power(kd, 1 + mu);
    const taps = columnVector(power(ki, 1 - lambda).map((tap, j) => tap + derivative[j]));
    const { model, ...timing } = await runPeer('scipy', 'hankel', { taps, order, Ts: sampleTime });
    const integrator = stateSpace({ A: [[1]], B: [[1]], C: [[sampleTime]], D: sampleTime, sampleTime });
    const controller = parallel(series(integrator, model), staticGain([[kp]], sampleTime));
    return { ...timing, ...controllerError(controller, length) };
  },
});

const firLength = 10_000;

/** The time of one step, from runs over noise. The error is that of the first outputs, relative to their peak. */
const stepping = (name: string, steps: number, prepare: () => () => (error: number) => number): Job => ({
  name,
  async measure() {
    const start = prepare();
    const noise = seededRandom(1).matrix(steps, 1).data;
    const { seconds, cpuSeconds, error } = timeCalls(
      () => run(start(), noise),
      (outputs) => {
        const wanted = exact.simulate(noise.subarray(0, firLength));
        const errors = wanted.map((value, k) => Math.abs(outputs[k] - value));
        return { error: Math.max(...errors) / Math.max(...wanted.map(Math.abs)) };
      },
    );
    const perStep = (times: readonly number[]): number[] => times.map((time) => time / steps);
    return { seconds: perStep(seconds), cpuSeconds: perStep(cpuSeconds), peakBytes: null, error };
  },
});

function run(step: (error: number) => number, errors: Float64Array): Float64Array {
  const outputs = new Float64Array(errors.length);
  for (let k = 0; k < errors.length; k++) outputs[k] = step(errors[k]);
  return outputs;
}

/** The history is held twice over, so that the sum runs along one stretch of it. */
function firFilter(taps: Float64Array): (error: number) => number {
  const { length } = taps;
  const history = new Float64Array(2 * length);
  let newest = 0;
  return (error) => {
    const first = (newest = (newest || length) - 1);
    history[first] = history[first + length] = error;
    let sum = 0;
    for (let j = 0; j < length; j++) sum += taps[j] * history[first + j];
    return sum;
  };
}

const runtime = stepping('runtime step', 1e6, () => {
  const { coefficients } = firbt({ ...gains, length: firLength, order: 10 });
  return () => createController(coefficients).step;
});
const fir = stepping('FIR step', firLength, () => {
  const taps = exact.impulseResponse(firLength);
  return () => firFilter(taps);
});

export const suite: Suite = {
  title: 'Fractional PID',
  rows: [
    row(
      'FIRBT at L = 4,000, beside the dense Hankel matrix',
      { mor: design(4000), peer: denseDesign(4000) },
      ({ mor, peer }) => sideBySide(mor, peer, { ratio: 0.01 }),
    ),
    row('FIRBT at L = 1e6, beside L = 1e4', { mor: design(1e6), peer: design(1e4) }, ({ mor, peer }) =>
      sideBySide(mor, peer, { ratio: 400, megabytes: 1000 }),
    ),
    row('A runtime step, beside a FIR step at L = 1e4', { mor: runtime, peer: fir }, ({ mor, peer }) =>
      sideBySide(mor, peer, { ratio: 0.01 }),
    ),
  ],
};
