import { execFileSync, spawnSync } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { seededRandom } from '@mor/linalg';
import { afterAll, describe, expect, it } from 'vitest';
import {
  designFopid,
  type DesignFopidOptions,
  exportC,
  type ExportOptions,
  firbt,
  type FopidDesign,
} from '../src/index.js';
import { createController } from '../src/runtime.js';
import { deviation, motorGains, run } from './support.js';

const SAMPLES = 1_000_000;
const random = seededRandom(1);
const noise = new Float64Array(SAMPLES).map(() => Math.fround(2 * random.uniform() - 1));
const constant = new Float64Array(SAMPLES).fill(Math.fround(0.7));

const folder = mkdtempSync(join(tmpdir(), 'mor-fopid-'));
afterAll(() => rmSync(folder, { recursive: true }));

/** Compiles the controller with a filter from standard input to standard output, in which `each` precedes step k. */
function compile(
  design: FopidDesign,
  options: ExportOptions = {},
  each = '',
): (errors: Float64Array) => Float64Array {
  const { source, header } = exportC(design, { ...options, name: 'pid' });
  writeFileSync(join(folder, 'pid.c'), source);
  writeFileSync(join(folder, 'pid.h'), header);
  writeFileSync(
    join(folder, 'main.c'),
    `#include <stdio.h>
    #include "pid.h"
    int main(void) {
      pid_state state;
      double value;
      pid_reset(&state, 0);
      for (long k = 0; fread(&value, sizeof value, 1, stdin) == 1; k++) {
        ${each}
        value = pid_step(&state, value);
        fwrite(&value, sizeof value, 1, stdout);
      }
      return 0;
    }`,
  );
  execFileSync('cc', '-std=c99 -Wall -Wextra -Werror -pedantic -O2 pid.c main.c -o pid'.split(' '), {
    cwd: folder,
  });
  return (errors) =>
    new Float64Array(
      Uint8Array.from(execFileSync(join(folder, 'pid'), { input: errors, maxBuffer: 2 ** 24 })).buffer,
    );
}

describe.skipIf(spawnSync('cc', ['--version']).error)('the compiled controller', () => {
  it.each<[string, number, Partial<DesignFopidOptions>]>([
    ["the paper's controller", SAMPLES, { order: 10 }],
    ['λ above 1', SAMPLES, { lambda: 1.4, order: 12 }],
    ['a high order', 1e5, { order: 22 }],
    ['a whole derivative', 1e5, { mu: 1 }],
    ['an ordinary PID', 1e5, { lambda: 1, mu: 1 }],
    ['a PD', 1e5, { ki: 0 }],
    ['Oustaloup', 1e5, { method: 'oustaloup' }],
  ])('stays within 1e-5 in float for %s, over %i samples', (_, samples, options) => {
    const design = designFopid({ ...motorGains, ...options });
    const compiled = compile(design);
    for (const errors of [constant, noise].map((signal) => signal.subarray(0, samples)))
      expect(deviation(compiled(errors), run(design, errors))).toBeLessThan(1e-5);
  });

  it.each<[Partial<DesignFopidOptions>, ExportOptions]>([
    [{}, { limits: [-0.02, 0.03] }],
    [{ lambda: 1.4, ki: -0.3, timeVarying: true }, { limits: [-0.03, Infinity] }],
    [{ ki: 0 }, { limits: [-0.01, 0.01] }],
    [{ ki: 0, kd: 0 }, { limits: [0, 0.001] }],
    [{}, { limits: [-0.02, 0.03], antiWindup: false }],
  ])('limits as the runtime does: %o, %o', (change, options) => {
    const design = firbt({ ...motorGains, length: 1000, ...change });
    const errors = noise.subarray(0, 5000).map((value, k) => value + 2 * Math.sin(k / 200));
    const outputs = compile(design, { ...options, precision: 'double' })(errors);
    for (const limit of options.limits?.filter(Number.isFinite) ?? []) expect(outputs).toContain(limit);
    expect(deviation(outputs, run(design, errors, options))).toBeLessThan(1e-11);
  });

  it('changes gains as the runtime does, and skips a sample that is not finite', () => {
    const design = firbt({ ...motorGains, length: 1000, timeVarying: true });
    const errors = noise.slice(0, 300).fill(NaN, 50, 51).fill(-Infinity, 51, 52);
    const controller = createController(design.coefficients);
    let output = 0;
    const expected = errors.map((error, k) => {
      if (k % 100 === 99) controller.setGains({ kp: 1, ki: k, kd: 0.5 }, { bumpless: k > 100 });
      return (output = Number.isFinite(error) ? controller.step(error) : output);
    });
    const compiled = compile(
      design,
      { precision: 'double' },
      'if (k % 100 == 99) pid_set_gains(&state, 1, k, 0.5, k > 100);',
    );
    expect(deviation(compiled(errors), expected)).toBeLessThan(1e-12);
  });
});

describe('exportC', () => {
  const design = firbt({ ...motorGains, length: 1000 });

  it('states the parameters, the band and the error, and includes nothing', () => {
    const { source } = exportC(design);
    expect(source).toMatch(/kp = 0.005, ki = 0.021235, kd = 0.0014588, lambda = 0.8, mu = 0.5/);
    expect(source).toMatch(/Valid band: +3.14 to 314 rad\/s/);
    expect(Number(/Measured error: +(\S+)/.exec(source)?.[1]) / design.error.relative).toBeCloseTo(1, 1);
    expect(source).not.toMatch(/#include/);
  });

  it('keeps text out of the code, and refuses what C cannot hold', () => {
    expect(exportC({ ...design, warnings: ['*/ int x;\n/*'] }).source).not.toContain('*/ int');
    expect(() => exportC(design, { name: 'a; b' })).toThrow(/cannot prefix C names/);
    expect(() => exportC(design, { limits: [1, 1] })).toThrow(/low < high/);
    expect(() => exportC(firbt({ kp: 1e50, sampleTime: 1 }))).toThrow(/range of a float/);
  });
});
