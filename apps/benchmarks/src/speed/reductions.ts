import { balancedTruncation } from '@mor/balanced';
import { modelVariables, type NamedNumbers } from '@mor/io';
import type { StateSpace } from '@mor/lti';
import * as format from './harness/format.js';
import { best, type Job, type Measurement, timeCalls } from './harness/job.js';
import { type Peer, peerObstacle, runPeer } from './harness/peers.js';
import { atMost, type Findings, row, type Row } from './harness/suite.js';
import { type Assess, relativeError, type Subject } from './models.js';

/** A reduction by mor. Every call starts afresh: only a `reusable` model would remember anything. */
export function ours(
  name: string,
  subject: Subject,
  reduce: (system: StateSpace) => { readonly model: StateSpace },
  assess: Assess = subject.assess ?? relativeError(),
): Job {
  return {
    name: `${subject.name}, ${name}`,
    obstacle: subject.obstacle,
    async measure(context) {
      const system = await subject.load(context);
      return timeCalls(
        () => reduce(system),
        ({ model }) => assess(system, model),
      );
    },
  };
}

/** A reduction of the same matrices by a peer. Its model is assessed by the same code as ours. */
export function theirs(
  peer: Peer,
  task: 'truncation' | 'irka',
  subject: Subject,
  variables: NamedNumbers,
  assess: Assess = subject.assess ?? relativeError(),
): Job {
  return {
    name: `${subject.name}, ${task} by ${peer}`,
    obstacle: (context) => subject.obstacle?.(context) ?? peerObstacle(peer),
    async measure(context) {
      const system = await subject.load(context);
      const { model, ...timing } = await runPeer(peer, task, { ...modelVariables(system), ...variables });
      return { ...timing, ...assess(system, model) };
    },
  };
}

export function truncation(subject: Subject, order: number): Job {
  return ours(`truncation to ${order}`, subject, (system) => balancedTruncation(system, { order }));
}

/** What we may take: a share of the peer's time, and memory. */
export interface Limits {
  readonly ratio: number;
  readonly megabytes?: number;
}

/** The cells and targets of our measurement beside a peer's. */
export function sideBySide(mor: Measurement, peer: Measurement, { ratio, megabytes }: Limits): Findings {
  const share = best(mor) / best(peer);
  const threads = peer.threads ? `, ${peer.threads} thread${peer.threads > 1 ? 's' : ''}` : '';
  return {
    cells: {
      mor: format.times(mor),
      Error: format.error(mor),
      Memory: format.memory(mor),
      Peer: format.times(peer) + threads,
      "Peer's error": format.error(peer),
      "Peer's memory": format.memory(peer),
      Ratio: format.digits(share),
    },
    targets: [
      atMost(share, ratio, `≤ ${format.digits(ratio, 1)}`),
      ...(megabytes ? [atMost((mor.peakBytes ?? NaN) / 1e6, megabytes, `≤ ${megabytes} MB`)] : []),
    ],
  };
}

/** Plain truncation beside a peer's. */
export function truncationRow(peer: Peer, subject: Subject, order: number, limits: Limits): Row {
  const jobs = { mor: truncation(subject, order), peer: theirs(peer, 'truncation', subject, { order }) };
  return row(`${subject.name}, order ${order}`, jobs, ({ mor, peer }) => sideBySide(mor, peer, limits));
}

/** The largest difference between the samples of two results, relative to the largest sample of the second. */
export function disagreement({ samples: a }: Measurement, { samples: b }: Measurement): number {
  if (!a || a.length !== b?.length) return NaN;
  return Math.max(...a.map((value, k) => Math.abs(value - b[k]))) / Math.max(...b.map(Math.abs));
}
