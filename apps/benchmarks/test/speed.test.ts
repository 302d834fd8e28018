import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { balancedTruncation } from '@mor/balanced';
import { irka } from '@mor/h2opt';
import { penzlModel } from '@mor/lti';
import { describe, expect, it, vi } from 'vitest';
import { digits, duration, times } from '../src/speed/harness/format.js';
import { best, callsAgain, type Job, type Measurement } from '../src/speed/harness/job.js';
import { findPeer, peerEnvironment } from '../src/speed/harness/peers.js';
import { formatRows, replaceBlock } from '../src/speed/harness/report.js';
import { row, runSuite } from '../src/speed/harness/suite.js';
import { heat, relativeError, type Subject } from '../src/speed/models.js';
import { sideBySide, theirs } from '../src/speed/reductions.js';
import { suites } from '../src/speed/suites/index.js';

const took = (...seconds: number[]): Measurement => ({ seconds, cpuSeconds: seconds, peakBytes: 2e8 });

describe('timing', () => {
  it('makes three calls, one if it is long, and more if they are short', () => {
    const counts = [20, 6, 1, 0.1, 1e-6].map((each) => {
      const seconds: number[] = [];
      while (callsAgain(seconds)) seconds.push(each);
      return seconds.length;
    });
    expect(counts).toEqual([1, 2, 3, 5, 100]);
  });

  it('counts no call after the third', () => {
    expect(best(took(0.09, 0.02, 0.03, 0.004))).toBe(0.02);
    expect(times(took(0.09, 0.02, 0.03, 0.004))).toBe('20 ms (first 90 ms, warm 4.0 ms)');
    expect(times(took(1.2, 1.1, 1))).toBe('1.0 s');
  });

  it('formats numbers of every size', () => {
    expect([0, 3.14e-7, 0.0314, 9.96, 314.2, Infinity].map((value) => digits(value)).join()).toBe(
      '0,3.1e-7,0.031,10,314,Infinity',
    );
    expect([123, 0.5, 2.5e-5, 1.5e-8].map(duration)).toEqual(['123 s', '500 ms', '25 µs', '15 ns']);
  });
});

describe('a suite', () => {
  it('runs each job once, judges the targets, and reports what was skipped or failed', async () => {
    const job = (name: string, seconds: number): Job => ({ name, measure: async () => took(seconds) });
    const [fast, slow] = [job('fast', 1), job('slow', 4)];
    const absent = { ...job('absent', 1), obstacle: () => 'needs a peer' };
    const broken = { name: 'broken', measure: () => Promise.reject(new Error('it broke')) };
    const pairs = { a: [fast, slow], b: [absent, slow], c: [fast, broken], d: [slow, fast] };
    const rows = Object.entries(pairs).map(([label, [mor, peer]]) =>
      row(label, { mor, peer }, ({ mor, peer }) => sideBySide(mor, peer, { ratio: 0.5, megabytes: 100 })),
    );
    const execute = vi.fn((each: Job) => each.measure({}));
    const text = formatRows(await runSuite({ title: '', rows }, {}, execute));

    expect(execute.mock.calls.map(([{ name }]) => name)).toEqual(['fast', 'slow', 'broken']);
    expect(text).toMatch(/\| a .* 0\.25 .*≤ 0\.5: met; ≤ 100 MB: \*\*missed/);
    expect(text).toMatch(/\| d .* 4\.0 .*≤ 0\.5: \*\*missed/);
    expect(text).toContain('Skipped (needs a peer): b.\n\nFAILED (it broke): c.');
  });

  it('has its own place on the page, and writing leaves the rest alone', () => {
    const page = readFileSync(new URL('../../../docs/benchmarks.md', import.meta.url), 'utf8');
    const names = ['machine', ...Object.keys(suites)];
    const fill = (text: string, content: string) =>
      names.reduce((each, name) => replaceBlock(each, name, content), text);
    expect(fill(page, '$& figures').split('$& figures')).toHaveLength(names.length + 1);
    expect(fill(fill(page, 'old'), 'new')).toBe(fill(page, 'new'));
    expect(fill(page, '').match(/^#.*/gm)).toEqual(page.match(/^#.*/gm));
    expect(() => replaceBlock(page, 'unknown', '')).toThrow('[begin unknown]');
  });
});

describe('the command', () => {
  const program = fileURLToPath(new URL('../bin/benchmark.js', import.meta.url));
  const env = { ...process.env, MOR_REFERENCE_DATA: '', OCTAVE: 'absent', PYTHON: 'absent' };
  const run = (...args: string[]) =>
    spawnSync(process.execPath, [program, ...args], { env, encoding: 'utf8' });

  it('keeps the bundles within their limits, and skips what it cannot run', () => {
    const { status, stdout } = run('--only', 'bundles,dense', '--json');
    const { bundles, dense } = JSON.parse(stdout).suites;
    expect(status).toBe(0);
    expect(bundles.slice(0, 2)).toMatchObject([{ targets: [{ met: true }] }, { targets: [{ met: true }] }]);
    expect(bundles[1].measurements.job.bytes).toBeGreaterThan(20_000);
    expect(dense[0]).toMatchObject({ status: 'skipped', reason: 'needs --data' });
    expect(dense[3]).toMatchObject({ status: 'skipped', reason: expect.stringContaining('Octave') });
  });

  it('refuses an unknown suite', () => {
    expect(run('--only', 'dence')).toMatchObject({ status: 2, stderr: expect.stringContaining('"dence"') });
  });
});

describe('the references', () => {
  const system = penzlModel({ realPoles: 40 });
  const subject: Subject = { name: 'small', load: () => system };
  const assess = relativeError({ norm: 'h2' });

  it('measures the heat model by its closed form', async () => {
    const square = heat(9);
    const full = await square.load({});
    const { model } = balancedTruncation(full, { order: 2 });
    expect(square.assess?.(full, full).error).toBeLessThan(1e-12);
    expect(square.assess?.(full, model).error).toBeCloseTo(relativeError()(full, model).error ?? NaN, 4);
  });

  it('lets OpenBLAS choose its kernels', () => {
    expect(peerEnvironment({ OPENBLAS_CORETYPE: 'Haswell', PATH: 'bin' }, 2)).toEqual({
      PATH: 'bin',
      OPENBLAS_NUM_THREADS: '2',
      OMP_NUM_THREADS: '2',
    });
  });

  it.for([
    ['octave', 'truncation', balancedTruncation],
    ['scipy', 'truncation', balancedTruncation],
    ['scipy', 'irka', irka],
  ] as const)('%s reaches our error by %s', async ([peer, task, method], { skip }) => {
    skip(!findPeer(peer), `${peer} is not installed`);
    const { error = NaN } = await theirs(peer, task, subject, { order: 8 }, assess).measure({});
    expect(error / (assess(system, method(system, { order: 8 }).model).error ?? NaN)).toBeCloseTo(1, 3);
  });
});
