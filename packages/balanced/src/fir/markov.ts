import {
  type Complex,
  type DenseMatrix,
  frobeniusNorm,
  hstack,
  type MatrixSequence,
  MorError,
  scale,
  seededRandom,
  add,
} from '@mor/linalg';
import { discretize, poles, type RunOptions, type StateSpace } from '@mor/lti';
import {
  checkpoint,
  countNonzeros,
  goldenMaximum,
  pencilOf,
  quickDenseLimit,
  transientForm,
} from '@mor/lti/internal';

/** The most numbers in an impulse response. */
const MAX_ENTRIES = 2 ** 21;
/** A response has died away when its second half holds less than this share of it. */
const DIED_AWAY = 1e-6;

/** Options of {@link markovSequence}. */
export interface MarkovOptions extends RunOptions {
  /** The last index. Default: doubled until the response has died away, for which the model must be stable. */
  readonly length?: number;
  /** For a continuous model, the period of Tustin's rule. */
  readonly tustinPeriod?: number;
}

/** The feedthrough, and a source of the later parameters, a few side by side at a time. */
type Stream = [feedthrough: DenseMatrix, next: () => DenseMatrix];

/** `g_0 = D` and `g_k = C A^(k−1) B`. A sparse model stays sparse, under Tustin's rule too. */
export function markovSequence(system: StateSpace, options: MarkovOptions): MatrixSequence {
  const { states, outputs: rows, inputs: columns, A, E } = system;
  const sparse = states > 100 && countNonzeros(A) + (E ? countNonzeros(E) : 0) < states ** 2 / 16;
  const [feedthrough, next] = (sparse ? sparseStream : denseStream)(system, options.tustinPeriod);
  let [data, filled] = [feedthrough.data, feedthrough.data.length];
  let spare: Float64Array = new Float64Array(0);

  const extend = (length: number): MatrixSequence => {
    const previous = data;
    data = new Float64Array((length + 1) * rows * columns);
    data.set(previous);
    for (let calls = 0; filled < data.length; calls++) {
      if (calls % 256 === 0)
        checkpoint(options, { stage: 'impulse response', iteration: filled / (rows * columns) });
      const source = spare.length > 0 ? spare : next().data;
      const count = Math.min(source.length, data.length - filled);
      data.set(source.subarray(0, count), filled);
      [filled, spare] = [filled + count, source.subarray(count)];
    }
    if (data.every(Number.isFinite)) return { rows, columns, data };
    throw new MorError(
      'overflow',
      `The impulse response exceeds the range of a double within ${length} samples.`,
    );
  };

  const longest = Math.floor(MAX_ENTRIES / (rows * columns));
  if (options.length !== undefined) {
    if (options.length <= longest) return extend(options.length);
    throw new MorError(
      'too-large',
      `The length ${options.length} exceeds the limit of ${longest} samples for ${rows} x ${columns} channels.`,
    );
  }
  // An echo can follow a silence of as many samples as there are states.
  for (
    let length = Math.min(Math.max(64, 2 * states), 4096, longest);
    ;
    length = Math.min(2 * length, longest)
  ) {
    const taps = extend(length);
    const share = tailShare(taps);
    if (share <= DIED_AWAY) return taps;
    if (length < longest) continue;
    throw new MorError(
      'too-large',
      `The impulse response has not died away after ${length} samples: their second half holds ${share.toPrecision(2)} of it. ` +
        'Give a length, or use balancedTruncation (bt), which does not mind slow poles.',
    );
  }
}

/** The share of Σ |g_k|, k ≥ 1, that falls in the second half. */
export function tailShare({ rows, columns, data }: MatrixSequence): number {
  const sum = (first: number): number =>
    data.subarray(first).reduce((total, entry) => total + Math.abs(entry), 0);
  return sum(Math.ceil((data.length + rows * columns) / 2)) / sum(rows * columns) || 0;
}

/** Squares A a few times, so that one product with a row block yields many samples. */
function denseStream(system: StateSpace, tustinPeriod?: number): Stream {
  const { system: sound } = transientForm(system);
  const model = tustinPeriod ? discretize(sound, { sampleTime: tustinPeriod, method: 'tustin' }) : sound;
  let { A: power, B: block, C: rowBlock } = model;
  for (let doubling = 0; doubling < (model.states > quickDenseLimit ? 0 : 5); doubling++) {
    [block, power] = [hstack(block, power.mmul(block)), flushTiny(power.mmul(power))];
  }
  const next = (): DenseMatrix => {
    const samples = rowBlock.mmul(block);
    rowBlock = flushTiny(rowBlock.mmul(power));
    return samples;
  };
  return [model.D, next];
}

function sparseStream(system: StateSpace, tustinPeriod?: number): Stream {
  const { B, C, D } = system;
  const pencil = pencilOf(system);
  if (!tustinPeriod) {
    let X = pencil.solveE(B);
    const next = (): DenseMatrix => {
      const samples = C.mmul(X);
      X = flushTiny(pencil.apply(X));
      return samples;
    };
    return [D, next];
  }
  // With s = 2/h the discrete state matrix is −I − 2s (A − sE)⁻¹ E, and the output is the mean of two states.
  const shift = 2 / tustinPeriod;
  const factors = pencil.factor(shift);
  let X = factors.solve(scale(B, -1));
  let output = C.mmul(X);
  const next = (): DenseMatrix => {
    const previous = output;
    X = flushTiny(add(scale(X, -1), factors.solve(pencil.timesE(X)), -2 * shift));
    output = C.mmul(X);
    return add(output, previous);
  };
  return [add(D, output), next];
}

/** Modes that have died would linger as subnormal numbers, which are a hundred times slower. */
function flushTiny(X: DenseMatrix): DenseMatrix {
  const { data } = X;
  for (let i = 0; i < data.length; i++) if (Math.abs(data[i]) < 1e-280) data[i] = 0;
  return X;
}

/** The period for which the Tustin image of a stable continuous model dies away fastest. */
export function bestTustinPeriod(system: StateSpace): number {
  if (system.states === 0) return 1;
  const all = system.states > quickDenseLimit ? extremePoles(system) : poles(system);
  const logs = all.map(({ re, im }) => Math.log(Math.hypot(re, im)));
  // 1 − |z|² for z = (s + p) / (s − p), over 4.
  const slowestDecay = (log: number): number =>
    Math.min(...all.map(({ re, im }) => (-re * Math.exp(log)) / ((Math.exp(log) - re) ** 2 + im ** 2)));
  return 2 / Math.exp(goldenMaximum(slowestDecay, Math.min(...logs), Math.max(...logs)).at);
}

/** Real stand-ins for the slowest and the fastest pole, from a few power steps. */
function extremePoles(system: StateSpace): Complex[] {
  const pencil = pencilOf(system);
  const factors = pencil.factor(0);
  const growth = (apply: (x: DenseMatrix) => DenseMatrix): number => {
    let [x, log] = [seededRandom(1).matrix(system.states, 1), 0];
    for (let step = 0; step < 20; step++) {
      x = apply(scale(x, 1 / frobeniusNorm(x)));
      if (step >= 10) log += Math.log(frobeniusNorm(x)) / 10;
    }
    return Math.exp(log);
  };
  return [growth((x) => pencil.apply(x)), 1 / growth((x) => factors.solve(pencil.timesE(x)))].map((size) => ({
    re: -size,
    im: 0,
  }));
}
