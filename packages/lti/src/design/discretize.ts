import {
  add,
  addIdentity,
  blockMatrix,
  Complex,
  type DenseMatrix,
  expm,
  identity,
  inverse,
  logm,
  maxNorm,
  MorError,
  multiply,
  scale,
  subtract,
} from '@mor/linalg';
import { standardForm } from '../model/standard-form.js';
import {
  type DenseStateSpace,
  requireStateSpace,
  type StateSpace,
  stateSpace,
} from '../model/state-space.js';
import { requireChoice, requirePositive } from '../reduction/target.js';
import { applyScaling, stateScaling } from '../schur/scaling.js';
import { schurRealization } from '../schur/realization.js';

/** How to pass between continuous and discrete time. */
export interface ConversionOptions {
  /** `zoh` (the default) is exact for inputs held between samples; `tustin` maps `s = (2/T)(z − 1)/(z + 1)`. */
  readonly method?: 'zoh' | 'tustin';
  /** For `tustin`: a frequency in rad/s at which the two responses agree exactly. */
  readonly prewarp?: number;
}

/** The discrete model at a sample time in seconds. A zero-order hold keeps the meaning of the state. */
export function discretize(
  system: StateSpace,
  options: ConversionOptions & { readonly sampleTime: number },
): DenseStateSpace {
  requireStateSpace(system);
  if (system.sampleTime > 0) {
    throw new MorError(
      'unsupported',
      `The model is already discrete (sample time ${system.sampleTime} s). To resample it, apply toContinuous first.`,
    );
  }
  const sampleTime = options?.sampleTime;
  requirePositive(sampleTime, 'The sample time');
  const halfStep = tustinHalfStep(options, sampleTime);
  return whileScaled(system, (scaled) =>
    halfStep
      ? bilinearToDiscrete(scaled, halfStep, sampleTime)
      : mapHeldInput(scaled, (M) => expm(scale(M, sampleTime)), sampleTime),
  );
}

/** The continuous model that {@link discretize} turns into the given one. */
export function toContinuous(system: StateSpace, options: ConversionOptions = {}): DenseStateSpace {
  requireStateSpace(system);
  const { sampleTime } = system;
  if (sampleTime === 0) throw new MorError('unsupported', 'The model is already continuous.');
  const halfStep = tustinHalfStep(options, sampleTime);
  if (halfStep) return whileScaled(system, (scaled) => bilinearToContinuous(scaled, halfStep));
  const { poles, margin } = schurRealization(system);
  const lost = poles.find(({ re, im }) => re <= margin && Math.abs(im) <= margin);
  if (lost) {
    throw new MorError(
      'no-solution',
      `No real continuous model holds to one with the pole ${Complex.format(lost)}, which is zero or negative. Use the method 'tustin'.`,
    );
  }
  return whileScaled(system, (scaled) => mapHeldInput(scaled, (M) => scale(logm(M), 1 / sampleTime), 0));
}

/** Substitutes `s = (z − 1) / (halfStep · (z + 1))`, keeping both Gramians. */
export function bilinearToDiscrete(
  { A, B, C, D }: DenseStateSpace,
  halfStep: number,
  sampleTime: number,
): DenseStateSpace {
  const N = inverseUnlessPole(addIdentity(scale(A, -halfStep), 1), 1 / halfStep);
  const root = Math.sqrt(2 * halfStep);
  return stateSpace({
    A: addIdentity(scale(N.mmul(A), 2 * halfStep), 1),
    B: scale(N.mmul(B), root),
    C: scale(C.mmul(N), root),
    D: add(D, multiply(C, N, B), halfStep),
    sampleTime,
  });
}

/** The inverse of {@link bilinearToDiscrete}. */
export function bilinearToContinuous({ A, B, C, D }: DenseStateSpace, halfStep: number): DenseStateSpace {
  const N = inverseUnlessPole(addIdentity(A, 1), -1);
  const root = Math.sqrt(2 / halfStep);
  return stateSpace({
    A: scale(N.mmul(addIdentity(A, -1)), 1 / halfStep),
    B: scale(N.mmul(B), root),
    C: scale(C.mmul(N), root),
    D: subtract(D, multiply(C, N, B)),
  });
}

function inverseUnlessPole(M: DenseMatrix, pole: number): DenseMatrix {
  try {
    return inverse(M);
  } catch (cause) {
    if (!(cause instanceof MorError) || cause.code !== 'singular') throw cause;
    throw new MorError(
      'singular',
      `The Tustin map sends the pole at ${pole} to infinity, so the result has no state-space form.`,
      { cause },
    );
  }
}

/** Half the (prewarped) step of the Tustin map, or `null` for a zero-order hold. */
function tustinHalfStep({ method = 'zoh', prewarp }: ConversionOptions, sampleTime: number): number | null {
  requireChoice(method, ['zoh', 'tustin'], 'The method');
  if (prewarp === undefined) return method === 'tustin' ? sampleTime / 2 : null;
  if (method === 'tustin' && prewarp > 0 && prewarp * sampleTime < Math.PI)
    return Math.tan((prewarp * sampleTime) / 2) / prewarp;
  throw new MorError(
    'invalid-argument',
    `prewarp needs the method 'tustin' and a frequency between 0 and ${Math.PI / sampleTime} rad/s, but is ${prewarp}.`,
  );
}

/** Applies a matrix function to the model together with its constant input. */
function mapHeldInput(
  system: DenseStateSpace,
  map: (M: DenseMatrix) => DenseMatrix,
  sampleTime: number,
): DenseStateSpace {
  const { A, B, C, D, states: n, inputs } = system;
  const unit = Math.max(1, maxNorm(B) / (maxNorm(A) || 1));
  const mapped = map(
    blockMatrix([
      [A, scale(B, 1 / unit)],
      [null, scale(identity(inputs), Number(system.sampleTime > 0))],
    ]),
  );
  return stateSpace({
    A: mapped.slice(0, n, 0, n),
    B: scale(mapped.slice(0, n, n), unit),
    C,
    D: D.clone(),
    sampleTime,
  });
}

/** Runs the conversion in well-scaled coordinates, and returns to the given ones. */
function whileScaled(
  system: StateSpace,
  convert: (scaled: DenseStateSpace) => DenseStateSpace,
): DenseStateSpace {
  const standard = standardForm(system, { keepCoordinates: true, purpose: 'A change of time domain' });
  const scaling = stateScaling(standard);
  return applyScaling(
    convert(applyScaling(standard, scaling)),
    scaling.map((factor) => 1 / factor),
  );
}
