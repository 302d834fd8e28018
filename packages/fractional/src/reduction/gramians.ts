// No Lyapunov equation exists for α ≠ 1, so the factors are stacked from responses: at the nodes of a
// quadrature, or at the samples of a window. Only the input side is written; the output side is its dual.
import {
  type ComplexMatrix,
  compressFactor,
  type DenseMatrix,
  hstack,
  identity,
  MorError,
  scale,
  zeros,
} from '@mor/linalg';
import { type RunOptions, scaleStates, type TimeWindow } from '@mor/lti';
import { checkpoint, type GramianFactors, type QuadratureRule } from '@mor/lti/internal';
import { requireCount } from '../checks.js';
import { type FractionalFocus, resolveFocus, windowTerms } from '../measure/focus.js';
import { bandQuadrature } from '../measure/quadrature.js';
import { triangularForm } from '../measure/spectrum.js';
import { fractionalSeries } from '../model/connect.js';
import {
  commonOrder,
  dualSystem,
  fractionalStateSpace,
  type FractionalStateSpace,
  inSymbol,
  requireSampled,
} from '../model/fractional-state-space.js';
import { responseAt } from '../model/response.js';
import { stepper } from '../model/simulate.js';
import { judgeFPoles } from '../stability/verdict.js';

/** What the Gramians of a fractional model depend on. */
export interface FractionalGramianOptions extends FractionalFocus, RunOptions {
  /**
   * The window of the observability Gramian. Default: `window`. The sums of Rydel et al. (2019) run one sample
   * later on this side: `[t₁ + h, t₂ + h]`, or `[0, t₂ + h]` if t₁ = 0.
   */
  readonly outputWindow?: TimeWindow;
  /** Goes on with a model that is not stable. The integrals still exist, but do not describe its time response. */
  readonly allowUnstable?: boolean;
}

/** Factors Z of the two Gramians Z Zᵀ. */
export interface FractionalGramians extends GramianFactors {
  /** The model in the coordinates of the factors. */
  readonly system: FractionalStateSpace;
  /** Whether the model is stable; it can be false only with `allowUnstable`. */
  readonly stable: boolean;
}

/** Columns of a factor that are compressed together. */
const BATCH = 512;

/**
 * The Gramians of a discrete model with one order. With F = (w(θ) I − A)⁻¹ B V(θ), the controllability Gramian
 * is (1/π) Re ∫ F Fᴴ dθ over the band; over a window it is Σ φ(k) B Bᵀ φ(k)ᵀ for the chain of weight and model.
 */
export function gramianFactors(
  given: FractionalStateSpace,
  options: FractionalGramianOptions = {},
): FractionalGramians {
  requireSampled(given, 'Balanced truncation');
  const alpha = commonOrder(given, 'Balanced truncation');
  const { band, terms, input, output } = resolveFocus(given, options);
  const outputTerms = windowTerms(given, options.outputWindow ?? options.window);
  if (!terms !== !outputTerms)
    throw new MorError('invalid-argument', 'An outputWindow needs a window, and both must end.');
  const form = triangularForm(given, alpha);
  const { stable, summary } = judgeFPoles(given, form.fPoles, {});
  if (!stable && !options.allowUnstable) {
    throw new MorError(
      'unstable',
      `The model is ${summary}. If it was sampled from a stable one, use a sample time below maxStableSampleTime; to reduce it as it is, pass allowUnstable.`,
    );
  }
  if (terms && outputTerms) {
    // Scaling alone keeps the zeros of A, which the recursion skips.
    const system = fractionalStateSpace({
      ...scaleStates(inSymbol(given)),
      alpha,
      sampleTime: given.sampleTime,
    });
    const controllability = windowFactor(system, terms, input?.model(), options);
    const observability = windowFactor(
      dualSystem(system),
      outputTerms,
      output && dualSystem(output.model()),
      options,
    );
    return { system, controllability, observability, stable };
  }
  const { system } = form;
  const rule = bandQuadrature(
    band,
    [form, input, output].flatMap((part) => part?.resolves ?? []),
  );
  const controllability = bandFactor(system, rule, input?.at(rule.nodes), options);
  const outputValues = output?.at(rule.nodes).map((value) => value.transpose());
  const observability = bandFactor(dualSystem(system), rule, outputValues, options);
  return { system, controllability, observability, stable };
}

function bandFactor(
  { A, B, alpha, states }: FractionalStateSpace,
  { nodes, weights }: QuadratureRule,
  weight: ComplexMatrix[] | undefined,
  options: RunOptions,
): DenseMatrix {
  const toStates = fractionalStateSpace({ A, B, C: identity(states), alpha });
  return compressed(states, nodes.length, 2 * B.columns, options, (from, to) =>
    responseAt(toStates, nodes.slice(from, to)).flatMap((value, k) => {
      const { re, im } = weight ? value.mmul(weight[from + k]) : value;
      return [re, im].map((part) => scale(part, Math.sqrt(weights[from + k] / Math.PI)));
    }),
  );
}

function windowFactor(
  system: FractionalStateSpace,
  [first, end]: readonly [number, number],
  weight: FractionalStateSpace | undefined,
  { onProgress, signal }: RunOptions,
): DenseMatrix {
  requireCount(end, 'The number of samples up to the end of the window');
  const chain = weight ? fractionalSeries(weight, system) : system;
  const run = stepper(chain, end, { onProgress, signal });
  const factors = Array.from({ length: chain.inputs }, (_, j) => {
    const states = run(chain.B.columnData(j));
    return compressed(system.states, end - first, 1, { onProgress, signal }, (from, to) => [
      states.slice(first + from, first + to, chain.states - system.states).transpose(),
    ]);
  });
  return compressFactor(hstack(zeros(system.states, 0), ...factors));
}

/** The factor whose columns come from `count` items of about `width` columns each, compressed as they arrive. */
function compressed(
  rows: number,
  count: number,
  width: number,
  options: RunOptions,
  columnsOf: (from: number, to: number) => DenseMatrix[],
): DenseMatrix {
  const items = Math.ceil(BATCH / Math.max(1, width));
  let factor = zeros(rows, 0);
  for (let from = 0; from < count; from += items) {
    checkpoint(options, { stage: 'fractional Gramian', iteration: from });
    factor = compressFactor(hstack(factor, ...columnsOf(from, Math.min(count, from + items))));
  }
  return factor;
}
