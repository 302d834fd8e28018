import { execFileSync } from 'node:child_process';
import { linkSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { add, ComplexMatrix, DenseMatrix, SparseMatrix, zeros } from '@mor/linalg';
import { stateSpace } from '@mor/lti';
import { describe, expect, it } from 'vitest';
import { decodeFile, decodeModel, encodeModel, encodeVariables, numericVariables } from '../src/index.js';
import { readModel, readVariables, writeModel, writeVariables, writeWhole } from '../src/node/index.js';
import { expectRefusal, json, plant, rowsOf, scratchFolder, succeeds, valueRows } from './support.js';

const assorted = {
  real: [
    [1 / 3, NaN],
    [-Infinity, 5e-324],
  ],
  complex: new ComplexMatrix([[1, 2]], [[-3, 0]]),
  cube: { type: 'dense', shape: [2, 3, 2], re: new Float64Array(12).map((_, i) => i) },
  sparse: {
    type: 'sparse',
    shape: [2, 2],
    re: SparseMatrix.from([
      [0, 2],
      [0, 0],
    ]),
    im: SparseMatrix.from([
      [0, 0],
      [3, 0],
    ]),
  },
  blank: SparseMatrix.from(zeros(2, 3)),
  empty: zeros(0, 3),
} as const;

describe.each(['mat', 'npz', 'json'] as const)('.%s', (format) => {
  it('keeps every digit of a model, and gives equal bytes each time', async () => {
    const { model, warnings } = await decodeModel(encodeModel(plant, format));
    expect([model, warnings]).toEqual([plant, []]);
    expect(encodeModel(model, format)).toEqual(encodeModel(plant, format));
  });

  it('keeps complex, sparse, empty and three-dimensional arrays', async () => {
    const { numbers, skipped } = numericVariables(
      (await decodeFile(encodeVariables(assorted, format))).variables,
    );
    expect([Object.keys(numbers), skipped]).toEqual([Object.keys(assorted), []]);
    expect(valueRows(numbers.real)).toEqual(assorted.real);
    expect(numbers).toMatchObject({
      complex: { im: Float64Array.of(-3, 0) },
      cube: assorted.cube,
      empty: { shape: [0, 3] },
      blank: { shape: [2, 3] },
    });
    expect(numbers.sparse).toMatchObject(
      format === 'npz'
        ? { re: Float64Array.of(0, 0, 2, 0), im: Float64Array.of(0, 3, 0, 0) }
        : assorted.sparse,
    );
  });
});

it('flattens structs and cells to names that MATLAB accepts', async () => {
  const { variables } = await decodeFile(
    json({ s: { x: 1, label: 'text' }, s_x: 2, c: [[1], [2, 3]], '2 b': 4 }),
  );
  const { numbers, skipped } = numericVariables(variables);
  expect(Object.entries(numbers).map(([name, { re }]) => [name, (re as Float64Array)[0]])).toEqual([
    ['s_x_2', 1],
    ['s_x', 2],
    ['c_1', 1],
    ['c_2', 2],
    ['x2_b', 4],
  ]);
  expect(skipped).toEqual(['s.label']);
});

describe('on disk', () => {
  it('never overwrites an input, under any name', async () => {
    const folder = scratchFolder();
    const [input, symbolic, hard] = ['in.mat', 'symbolic.mat', 'hard.mat'].map((name) => join(folder, name));
    await writeModel(input, plant);
    symlinkSync(input, symbolic);
    linkSync(input, hard);
    for (const path of [input, `${folder}/./in.mat`, symbolic, hard]) {
      for (const inputs of [[input], [folder]])
        await expectRefusal(() => writeWhole(path, 'x', { inputs }), 'file-access', /overwrite the input/);
    }
    expect(await readModel(input)).toEqual(plant);
  });

  it('replaces a file whole, and leaves it alone on failure', async () => {
    const folder = scratchFolder();
    const path = join(folder, 'out.c');
    await writeWhole(path, 'first');
    await writeWhole(path, 'second');
    await expectRefusal(
      () => writeModel(path, stateSpace({ ...plant, sampleTime: 0 })),
      'unsupported',
      /discrete/,
    );
    expect([readFileSync(path, 'utf8'), readdirSync(folder)]).toEqual(['second', ['out.c']]);
    await expectRefusal(
      () => writeModel(join(folder, 'no/out.mat'), plant),
      'file-access',
      /folder does not exist/,
    );
    await expectRefusal(
      () => writeModel(join(folder, 'out.xls'), plant),
      'unsupported-format',
      /\.mat, \.npz/,
    );
    await expectRefusal(() => readModel(join(folder, 'absent.mat')), 'file-access', /no such file/);
  });
});

describe('with other programs', () => {
  async function exchange(command: string, ...args: string[]): Promise<string> {
    const cwd = scratchFolder();
    for (const name of ['ours.mat', 'ours.npz'])
      await writeVariables(join(cwd, name), { ...assorted, Ts: 0.1 });
    execFileSync(command, args, { cwd, stdio: 'pipe' });
    return cwd;
  }

  it.skipIf(!succeeds('octave', '--version'))('Octave loads ours, and we read its text', async () => {
    const folder = await exchange(
      'octave',
      '-qf',
      '--eval',
      `
      s = load('ours.mat');
      assert(s.real, [1/3 NaN; -Inf 5e-324]); assert(s.complex, [1-3i 2]); assert(s.cube, reshape(0:11, 2, 3, 2));
      assert(s.sparse, sparse([0 2; 3i 0])); assert(s.blank, sparse(2, 3)); assert(size(s.empty), [0 3]); assert(s.Ts, 0.1);
      x = 9; f = @() x; note = sprintf('one\\n# name: A'); I = 2 * eye(2); r = 0:0.1:0.3; P = eye(3)(:, [2 3 1]); k = int8([1 2; 3 4]);
      save -text theirs.txt s f note I r P k`,
    );
    const { variables } = await readVariables(join(folder, 'theirs.txt'));
    expect([...variables.keys()]).toEqual(['s', 'f', 'note', 'I', 'r', 'P', 'k']);
    expect(['I', 'P', 'k'].map((name) => valueRows(variables.get(name)))).toEqual([
      [
        [2, 0],
        [0, 2],
      ],
      [
        [0, 0, 1],
        [1, 0, 0],
        [0, 1, 0],
      ],
      [
        [1, 2],
        [3, 4],
      ],
    ]);
    expect(numericVariables(variables).numbers).toMatchObject({
      r: { shape: [1, 4] },
      s_cube: assorted.cube,
      s_sparse: assorted.sparse,
      s_complex: { im: Float64Array.of(-3, 0) },
    });
  });

  const python = ['python3', '/usr/bin/python3'].find((command) => succeeds(command, '-c', 'import scipy'));

  it.skipIf(!python)('SciPy loads ours, and we read its sparse archives', async () => {
    const folder = await exchange(
      python ?? '',
      '-c',
      `
import numpy as np, scipy.io, scipy.sparse as sp
from numpy.testing import assert_array_equal as same
for s in scipy.io.loadmat('ours.mat'), np.load('ours.npz'):
    same(s['real'], [[1/3, np.nan], [-np.inf, 5e-324]]); same(s['complex'], [[1-3j, 2]]); same(s['Ts'], 0.1)
    same(s['cube'], np.arange(12).reshape((2, 3, 2), order='F')); same(s['empty'].shape, (0, 3))
    same(sp.csc_matrix(s['sparse']).toarray(), [[0, 2], [3j, 0]]); same(s['blank'].shape, (2, 3))
X = np.array([[0, 1, 2], [3, 0, 0]])
for kind in 'csr', 'csc', 'coo': sp.save_npz(kind, sp.coo_matrix(X).asformat(kind))
np.savez('model', A=[[-1]], B=[1], C=[2], dt=None)
np.save('swapped', X.astype('>i2'))`,
    );
    expect(await readModel(join(folder, 'model.npz'))).toMatchObject({ states: 1, sampleTime: 0 });
    const { variables } = await readVariables(folder);
    for (const name of ['csr', 'csc', 'coo', 'swapped'])
      expect(valueRows(variables.get(name))).toEqual([
        [0, 1, 2],
        [3, 0, 0],
      ]);
  });

  it.skipIf(!succeeds('cc', '--version')).each([
    ['double', 1e-13],
    ['float', 1e-5],
  ] as const)('the C code in %s follows the model', async (precision, tolerance) => {
    const cwd = scratchFolder();
    await writeModel(join(cwd, 'plant.c'), plant, {
      name: 'plant',
      precision,
      comment: 'a */ #error /* b ??/\nc \\',
    });
    writeFileSync(
      join(cwd, 'main.c'),
      `#include <stdio.h>
      #define PLANT_DECLARATIONS_ONLY
      #include "plant.c"
      int main(void) {
        plant_state state;
        plant_reset(&state);
        for (int k = 0; k < 50; k++) {
          ${precision} u[PLANT_INPUTS] = { k % 3, 1 }, y[PLANT_OUTPUTS];
          plant_step(&state, u, y);
          printf("%.17g ", y[0]);
        }
      }\n`,
    );
    execFileSync(
      'cc',
      ['-std=c99', '-pedantic', '-Wall', '-Wextra', '-Werror', 'main.c', 'plant.c', '-o', 'main'],
      { cwd },
    );
    const outputs = execFileSync(join(cwd, 'main'), { encoding: 'utf8' }).trim().split(' ').map(Number);
    expect(outputs).toHaveLength(50);
    let x = zeros(3, 1);
    for (const [k, output] of outputs.entries()) {
      const u = DenseMatrix.from([[k % 3], [1]]);
      expect(Math.abs(output - rowsOf(add(plant.C.mmul(x), plant.D.mmul(u)))[0][0])).toBeLessThan(tolerance);
      x = add(plant.A.mmul(x), plant.B.mmul(u));
    }
  });
});
