import { execFileSync, spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { readModel } from '@mor/io/node';
import { frequencyResponse, isStable } from '@mor/lti';
import { describe, expect, it } from 'vitest';
import { binary, folderOfModels, installed, workspace } from './support.js';

const { folder, path, json } = workspace();
const model = (name: string): string => join(folderOfModels ?? '', `${name}.mat`);

describe.skipIf(!folderOfModels)('on the reference models', () => {
  it.skipIf(!installed('octave-cli'))('Octave loads the truncated beam', async () => {
    const { error, errorBound } = await json([
      'reduce',
      model('beam'),
      ...'--method bt --order 20 -o ~/beam20.mat'.split(' '),
    ]);
    expect(error.absolute).toBeLessThan(errorBound);
    const script =
      "load beam20.mat; printf('%d %d %d %.17g', rows(A), Ts, exist('E', 'var'), abs(C / (1i * eye(20) - A) * B + D))";
    const printed = execFileSync('octave-cli', ['--eval', script], {
      cwd: folder,
      encoding: 'utf8',
      stdio: 'pipe',
    });
    const [gain] = frequencyResponse(await readModel(path('beam20.mat')), [1])[0].magnitude().data;
    expect(printed.split(' ').map(Number)).toEqual([20, 0, 0, expect.closeTo(gain, 8)]);
  });

  it('the error of iss on a band agrees with a quadrature', async () => {
    const { error } = await json([
      'reduce',
      model('iss'),
      ...'--band 9:12 --tol 1e-3 -o ~/small.mat --report ~/iss.html'.split(' '),
    ]);
    const models = [await readModel(model('iss')), await readModel(path('small.mat'))];
    // The midpoint rule, with some twenty points across each resonance.
    const count = 1000;
    const [full, reduced] = models.map((system) =>
      frequencyResponse(
        system,
        Array.from({ length: count }, (_, k) => 9 + (3 * (k + 0.5)) / count),
      ),
    );
    const norm = (values: typeof full): number =>
      Math.sqrt(
        (values.reduce((sum, value) => sum + Math.hypot(...value.magnitude().data) ** 2, 0) * 3) /
          count /
          Math.PI,
      );
    const absolute = norm(full.map((value, k) => value.minus(reduced[k])));
    expect(Math.abs(error.absolute / absolute - 1)).toBeLessThan(0.01);
    expect(Math.abs((error.relative * norm(full)) / absolute - 1)).toBeLessThan(0.01);
    expect(error.relative).toBeLessThanOrEqual(1e-3);
    expect(isStable(models[1])).toBe(true);
    expect(readFileSync(path('iss.html'), 'utf8')).not.toContain('Not shown');
  });

  it('the large rail is truncated with progress, within 600 MB', () => {
    const peak = "data:text/javascript,process.on('exit', () => console.log(process.resourceUsage().maxRSS))";
    const args = [
      'reduce',
      model('rail_20209'),
      ...'--method bt --order 40 -o rail40.mat --progress'.split(' '),
    ];
    const { status, stdout, stderr } = spawnSync(process.execPath, ['--import', peak, binary, ...args], {
      cwd: folder,
      encoding: 'utf8',
    });
    expect(status, stderr).toBe(0);
    expect(stderr).toContain('reducing 20209 states');
    expect(stdout).toMatch(/Order +40,.*Stable +yes/s);
    expect(Number(stdout.trim().split('\n').at(-1))).toBeLessThan(600e3);
  });
});
