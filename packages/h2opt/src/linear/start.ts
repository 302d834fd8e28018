import {
  balancedTruncation,
  frequencyLimitedTruncation,
  timeLimitedTruncation,
  weightedTruncation,
} from '@mor/balanced';
import { Complex, MorError } from '@mor/linalg';
import {
  type DenseStateSpace,
  isStable,
  reusable,
  type RunOptions,
  scaleStates,
  splitStable,
  standardForm,
  type StateSpace,
  staticGain,
} from '@mor/lti';
import { requireOrder, requireSameTime, requireStateSpace, splitByPoles } from '@mor/lti/internal';
import { distance, polesOf } from '../engine/poles.js';
import { type Growth, rationalKrylov } from '../surrogate/rational-krylov.js';
import { largestSpace } from '../surrogate/stand-in.js';
import type { Subspace } from '../surrogate/subspace.js';
import { type InterpolationPoints, modelOfPoints } from './points.js';
import type { Workspace } from './workspace.js';

/** Where a method starts. An order is enough; a model or shifts replace the default start. */
export interface StartOptions extends Partial<InterpolationPoints> {
  /** The number of states of the result, unstable ones included. The start then comes from the truncation in the focus. */
  readonly order?: number;
  /** A reduced model to start from. */
  readonly start?: StateSpace;
}

/** The first reduced model of the stable part. */
export interface Start {
  readonly model: DenseStateSpace;
  /** Whether the model holds poles and directions only. */
  readonly isData?: boolean;
  /** For a sparse model, the space that the start came from. */
  readonly space?: Subspace;
  /** For a start from an order: the truncation of any other order, at little cost. */
  readonly truncation?: (order: number) => DenseStateSpace;
  readonly warnings: readonly string[];
}

/** The error of a projection whose truncation finds the same dominant poles as that of the model. */
const roughly = 0.03;

/** The start that the options ask for. */
export function chooseStart(
  system: StateSpace,
  workspace: Workspace,
  options: StartOptions & RunOptions,
): Start {
  const { order, start, shifts } = options;
  if ('tolerance' in options && options.tolerance !== undefined) {
    throw new MorError(
      'invalid-argument',
      'This method takes an order, and no tolerance on the error: cure takes one. poleTolerance sets the convergence.',
    );
  }
  if (start && shifts) throw new MorError('invalid-argument', 'Give a start model or shifts, not both.');
  if (!start && !shifts) {
    if (order === undefined)
      throw new MorError(
        'invalid-argument',
        'Give an order, such as { order: 10 }, or a start model, or shifts.',
      );
    requireOrder(order, system.states);
    return truncatedStart(workspace, workspace.stableOrder(order), options);
  }
  const model = start
    ? withoutKept(workspace, checkReduced(system, start, 'The start'))
    : modelOfPoints(workspace.problem, { ...options, shifts: shifts ?? [] });
  const given = model.states + (workspace.kept?.states ?? 0);
  if (order !== undefined && order !== given) {
    const source = start ? 'the start model gives' : 'the shifts give';
    throw new MorError(
      'invalid-order',
      `The order is ${order}, but ${source} ${given} states. Leave the order out.`,
    );
  }
  return { model: { ...model, D: system.D }, isData: !start, warnings: [] };
}

/** The balanced truncation in the focus; of a sparse model, that of a small rational Krylov projection. */
export function truncatedStart(workspace: Workspace, order: number, options: RunOptions): Start {
  const { system, operator } = workspace.problem;
  const started = (stable: StateSpace, space?: Subspace): Start => {
    const shared = reusable(stable);
    const truncation = (states: number): DenseStateSpace => truncate(workspace, shared, states);
    const model = truncation(order);
    const lower =
      `The stable part is matched to rounding${workspace.problem.focus.limit ? ' in the focus' : ''} by ` +
      `${model.states} states, so the result has fewer than asked for.`;
    return { model, space, truncation, warnings: model.states < order ? [lower] : [] };
  };
  const { dense, whole } = workspace;
  if (dense) return started(whole ?? stablePart(dense));

  const { onProgress, signal } = options;
  const most = Math.max(largestSpace(system.states) / 2, 4 * order);
  for (let size = 30 + 3 * (order + system.inputs + system.outputs); ; size *= 2) {
    const enough = (growth: Growth): boolean => growth.space.size >= size && growth.error < roughly;
    const maxSize = Math.max(size, most);
    const { space } = rationalKrylov(system, operator, {
      tolerance: 1e-13,
      maxSize,
      enough,
      onProgress,
      signal,
    });
    const start = started(splitStable(space.projected()).stable, space);
    if (start.model.states === order || space.size < size || size >= most) return start;
  }
}

/** A reduced model that the user gave, checked against the full one and with its states scaled. */
export function checkReduced(system: StateSpace, model: StateSpace, name: string): DenseStateSpace {
  requireCompatible(system, model, name);
  return { ...scaleStates(standardForm(model)), sampleTime: system.sampleTime };
}

/** Throws unless the model has the inputs, outputs and clock of the system. */
export function requireCompatible(system: StateSpace, model: StateSpace, name: string): void {
  requireStateSpace(model, name);
  requireSameTime(model, system, [name, 'the full model']);
  if (model.inputs === system.inputs && model.outputs === system.outputs) return;
  throw new MorError(
    'dimension-mismatch',
    `${name} has ${model.inputs} inputs and ${model.outputs} outputs, but the full model has ${system.inputs} ` +
      `and ${system.outputs}.`,
  );
}

/** The model less the modes that stand for the unstable part of the full one, or nothing if it lacks them. */
export function lessKept({ kept }: Workspace, model: DenseStateSpace): DenseStateSpace | undefined {
  if (!kept) return model;
  const reach = Math.max(...polesOf(model).map(Complex.abs));
  const isKept = (pole: Complex): boolean =>
    polesOf(kept).some((other) => distance(pole, other) <= 1e-5 * Complex.abs(other) + 1e-7 * reach);
  const [rest, matched] = splitByPoles(model, (pole) => !isKept(pole));
  return matched.states === kept.states ? rest : undefined;
}

/** {@link lessKept}, which throws if the model lacks those modes. */
export function withoutKept(workspace: Workspace, model: DenseStateSpace): DenseStateSpace {
  const rest = lessKept(workspace, model);
  if (rest) return rest;
  const poles = polesOf(workspace.kept ?? model).map((pole) => Complex.format(pole));
  throw new MorError(
    'unstable',
    `The full model has the unstable poles ${poles.join(', ')}, and the reduced one does not have exactly these. ` +
      'Start from a reduction that keeps them, such as balancedTruncation.',
  );
}

/** A projection can have unstable poles that the model has not, and a truncation would keep them. */
function stablePart(system: DenseStateSpace): DenseStateSpace {
  return isStable(system) ? system : splitStable(system).stable;
}

function truncate({ focus }: Workspace, stable: StateSpace, order: number): DenseStateSpace {
  const target = { order: Math.min(order, stable.states), solver: 'dense' } as const;
  if (target.order === 0) return staticGain(stable.D, stable.sampleTime);
  const { band, window, inputWeight, outputWeight } = focus;
  if (band) return frequencyLimitedTruncation(stable, { ...target, band }).model;
  if (window) return timeLimitedTruncation(stable, { ...target, window }).model;
  if (inputWeight || outputWeight)
    return weightedTruncation(stable, { ...target, inputWeight, outputWeight }).model;
  return balancedTruncation(stable, target).model;
}
