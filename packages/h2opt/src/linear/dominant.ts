import { frobeniusNorm, MorError } from '@mor/linalg';
import { attempt } from '@mor/linalg/internal';
import { type DenseStateSpace, dual, schurForm } from '@mor/lti';
import { stabilityDepth } from '@mor/lti/internal';
import { improves } from '../engine/alternate.js';
import { costOrInfinity } from '../engine/attempt.js';
import { fromModes, type Mode, toModes } from '../engine/modes.js';
import type { Start } from './start.js';
import type { Workspace } from './workspace.js';

/**
 * The better of a truncation and the modes with most energy in one of twice its order. Truncation ranks resonances
 * by their height, so it can drop a low, wide one that counts more in H2; no step of IRKA would bring that back.
 */
export function withDominantModes(workspace: Workspace, start: Start): Start {
  const { model, truncation } = start;
  if (!truncation || model.states === 0) return start;
  const wider = truncation(2 * model.states);
  if (wider.states <= model.states) return start;
  const rival = attempt(() => {
    const modes = strongest(toModes(wider), model);
    if (!modes) return undefined;
    const { problem, metric } = (workspace.dense ? workspace : workspace.on(schurForm(wider))).side();
    const chosen = fromModes(modes, model);
    const cost = (each: DenseStateSpace): number => costOrInfinity(() => metric.cost(each));
    const least = cost(chosen);
    if (!improves(least, cost(model))) return undefined;
    // A truncation that a step improves as much lies in a basin that may be deeper.
    const stepped = problem.project(problem.cross(model), problem.dual.cross(dual(model)));
    return improves(least, cost(stepped)) ? chosen : undefined;
  });
  return rival && !(rival instanceof MorError) ? { ...start, model: rival } : start;
}

/** The modes with most energy that have as many states as `like`. Nothing if a pair would have to be split. */
function strongest(modes: readonly Mode[], like: DenseStateSpace): Mode[] | undefined {
  const energy = ({ pole, B, C }: Mode): number =>
    (frobeniusNorm(B) * frobeniusNorm(C)) ** 2 /
    (B.rows ** 2 * Math.abs(stabilityDepth(pole, like.sampleTime)));
  const chosen: Mode[] = [];
  let room = like.states;
  for (const mode of modes.toSorted((a, b) => energy(b) - energy(a))) {
    if (mode.B.rows > room) continue;
    chosen.push(mode);
    room -= mode.B.rows;
  }
  return room === 0 ? chosen : undefined;
}
