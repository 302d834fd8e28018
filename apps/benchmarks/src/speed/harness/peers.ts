import { spawnSync, type SpawnSyncReturns } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { availableParallelism, tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import type { NamedNumbers } from '@mor/io';
import { readModel, writeVariables } from '@mor/io/node';
import type { StateSpace } from '@mor/lti';
import { best, schedule, type Timing } from './job.js';

export type Peer = 'octave' | 'scipy';

const folder = fileURLToPath(new URL('../../../peers/', import.meta.url));

/** Threads can slow a sparse solver down many times, which a longer job cannot afford. */
const THREADED_SECONDS = 2;

const peers = {
  octave: {
    needs: 'Octave with its control package',
    programs: [process.env.OCTAVE ?? 'octave-cli'],
    script: ['--quiet', '--norc', '--no-history', join(folder, 'peer.m')],
  },
  scipy: {
    needs: 'Python with SciPy',
    programs: process.env.PYTHON ? [process.env.PYTHON] : ['/usr/bin/python3', 'python3', 'python'],
    script: ['-B', join(folder, 'peer.py')],
  },
};

const installations = new Map<Peer, { program: string; version: string } | undefined>();

/** The first program that can run the peer's script, with its versions and its BLAS. */
export function findPeer(peer: Peer): { program: string; version: string } | undefined {
  if (installations.has(peer)) return installations.get(peer);
  installations.set(peer, undefined);
  for (const program of peers[peer].programs) {
    const { status, stdout } = launch(peer, program, ['version'], 1);
    if (status !== 0) continue;
    installations.set(peer, { program, version: stdout.trim() });
    break;
  }
  return installations.get(peer);
}

export function peerObstacle(peer: Peer): string | undefined {
  return findPeer(peer) ? undefined : `needs ${peers[peer].needs}`;
}

/**
 * Lets a peer reduce the given variables, and reads its model back. It runs with one BLAS thread and, if the job
 * is short, with one for each core; the faster counts.
 */
export async function runPeer(
  peer: Peer,
  task: string,
  variables: NamedNumbers,
): Promise<Timing & { readonly model: StateSpace }> {
  const program = findPeer(peer)?.program;
  if (!program) throw new Error(peerObstacle(peer));
  const scratch = mkdtempSync(join(tmpdir(), 'mor-benchmark-'));
  const [input, output] = [join(scratch, 'input.mat'), join(scratch, 'output.mat')];
  const time = (threads: number): Timing => {
    const { status, stdout, stderr } = launch(peer, program, [task, input, output], threads);
    if (status !== 0) throw new Error(`${program} failed: ${stderr.trim().split('\n').slice(-3).join(' ')}`);
    return { ...(JSON.parse(stdout) as Timing), threads };
  };
  try {
    await writeVariables(input, { ...variables, ...schedule });
    const timings = [time(1)];
    if (availableParallelism() > 1 && best(timings[0]) < THREADED_SECONDS)
      timings.push(time(availableParallelism()));
    const [fastest] = timings.sort((a, b) => best(a) - best(b));
    return { ...fastest, model: await readModel(output) };
  } finally {
    rmSync(scratch, { recursive: true });
  }
}

/** OpenBLAS is left to choose its own kernels and block sizes: settings that pin them slow it down. */
export function peerEnvironment(inherited: NodeJS.ProcessEnv, threads: number): NodeJS.ProcessEnv {
  const kept = Object.entries(inherited).filter(([name]) => !name.startsWith('OPENBLAS_'));
  return { ...Object.fromEntries(kept), OPENBLAS_NUM_THREADS: `${threads}`, OMP_NUM_THREADS: `${threads}` };
}

function launch(peer: Peer, program: string, args: string[], threads: number): SpawnSyncReturns<string> {
  const env = peerEnvironment(process.env, threads);
  return spawnSync(program, [...peers[peer].script, ...args], { env, encoding: 'utf8' });
}
