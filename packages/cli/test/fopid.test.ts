import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { createController } from '@mor/fopid/runtime';
import { firbt } from '@mor/fopid';
import { describe, expect, it } from 'vitest';
import { installed, workspace } from './support.js';

const { folder, path, mor, json, write } = workspace();
const gains = '--kp 0.005 --ki 0.021235 --kd 0.0014588 --lambda 0.8 --mu 0.5 --ts 0.01';
const design = firbt({
  kp: 0.005,
  ki: 0.021235,
  kd: 0.0014588,
  lambda: 0.8,
  mu: 0.5,
  sampleTime: 0.01,
  order: 10,
});

describe('mor fopid', () => {
  it('reports the design, and writes it as a model', async () => {
    const { error, integratorGain } = design;
    expect(await json(`fopid ${gains} --order 10 -o ~/pid.mat`)).toMatchObject({
      order: 10,
      states: 11,
      error,
      integratorGain,
      warnings: [],
    });
    expect(await json('info ~/pid.mat')).toMatchObject({ states: 11, sampleTime: 0.01 });
  });

  it('meets a tolerance with an order that can be asked for again', async () => {
    const { order, error } = await json(`fopid ${gains} --tol 1% --length 2000`);
    expect(error.relative).toBeLessThanOrEqual(0.01);
    expect((await json(`fopid ${gains} --order ${order} --length 2000`)).error.relative).toBeCloseTo(
      error.relative,
      8,
    );
  });

  it.each([
    ['--order 2', /wrong sign/],
    ['--lambda 4', /below 3/],
    ['--ts 0', /positive/],
    ['--length 1e9', /limit/],
    ['--method oustaloup --time-varying', /--time-varying belongs to firbt/],
  ])('refuses %s', async (flags, message) => {
    expect(await mor(`fopid ${gains} ${flags}`)).toEqual({
      code: 1,
      stdout: '',
      stderr: expect.stringMatching(message),
    });
  });

  it('closes the loop around a continuous plant, and reports it', async () => {
    write('motor.json', { num: [400], den: [1, 3, 2] });
    const { loop } = await json(`fopid ${gains} --plant ~/motor.json --duration 5 --report ~/pid.html`);
    expect(loop.reduced.stable).toBe(true);
    expect(loop.reduced.phaseMargin).toBeCloseTo(loop.exact.phaseMargin, 0);
    const html = readFileSync(path('pid.html'), 'utf8');
    expect(html).toContain(`${loop.exact.phaseMargin.toFixed(1)}°`);
    expect(html).not.toMatch(/Not shown|NaN|undefined/);
  });

  it.skipIf(!installed('cc')).each([
    ['', undefined],
    ['--limits -0.03:0.05', [-0.03, 0.05]],
  ] as const)('writes C that follows the library %s', async (flags, limits) => {
    await json(`fopid ${gains} --order 10 ${flags} -o ~/pid.c --header ~/pid.h`);
    write(
      'main.c',
      `#include <stdio.h>
      #include "pid.h"
      int main(void) {
        fopid_state state;
        fopid_reset(&state, 0.0f);
        for (int k = 0; k < 2000; k++) printf("%.9g\\n", (double)fopid_step(&state, k < 1000 ? 1.0f : -1.0f));
        return 0;
      }\n`,
    );
    execFileSync('cc', ['-std=c99', '-Wall', '-Wextra', '-Werror', 'pid.c', 'main.c', '-o', 'pid'], {
      cwd: folder,
    });
    const got = execFileSync(path('pid'), { encoding: 'utf8' }).trim().split('\n').map(Number);
    const controller = createController(design.coefficients, { limits });
    const expected = Array.from({ length: 2000 }, (_, k) => controller.step(k < 1000 ? 1 : -1));
    expect(Math.max(...expected.map((value, k) => Math.abs(value - got[k])))).toBeLessThan(
      1e-5 * Math.max(...expected),
    );
  });
});
