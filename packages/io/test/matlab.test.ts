import { SparseMatrix } from '@mor/linalg';
import type { Group } from 'h5wasm';
import { expect, it } from 'vitest';
import { decodeFile, decodeModel } from '../src/index.js';
import { matArray, matElement, matHeader, matlabFile, words } from './builders.js';
import { expectRefusal, rowsOf, valueRows } from './support.js';

function dataset(
  group: Group,
  name: string,
  className: string,
  data: Parameters<Group['create_dataset']>[0]['data'],
  shape: number[],
) {
  const created = group.create_dataset({ name, data, shape, chunks: shape, compression: 'gzip' });
  created.create_attribute('MATLAB_class', className);
  return created;
}

it('reads a struct with sparse, narrow and empty matrices from version 7.3', async () => {
  const bytes = await matlabFile((file) => {
    const sys = file.create_group('sys');
    sys.create_attribute('MATLAB_class', 'struct');
    const A = sys.create_group('A');
    A.create_attribute('MATLAB_sparse', BigUint64Array.of(2n), []);
    A.create_dataset({ name: 'data', data: Float64Array.of(-1, 2, -3) });
    A.create_dataset({ name: 'ir', data: BigUint64Array.of(0n, 0n, 1n) });
    A.create_dataset({ name: 'jc', data: BigUint64Array.of(0n, 1n, 3n) });
    dataset(sys, 'B', 'double', Float64Array.of(1, 2, 3, 4, 5, 6), [3, 2]);
    dataset(sys, 'C', 'int16', Int16Array.of(7, -8), [2, 1]);
    dataset(sys, 'E', 'double', BigUint64Array.of(0n, 0n), [2]).create_attribute('MATLAB_empty', 1);
  });
  const { model } = await decodeModel(bytes);
  expect([model.A, model.B, model.C].map(rowsOf)).toEqual([
    [
      [-1, 2],
      [0, -3],
    ],
    [
      [1, 3, 5],
      [2, 4, 6],
    ],
    [[7, -8]],
  ]);
  expect([model.A instanceof SparseMatrix, model.E]).toEqual([true, undefined]);
});

it('reads cells and text from version 7.3', async () => {
  const bytes = await matlabFile((file) => {
    const refs = file.create_group('#refs#');
    const targets = [
      dataset(refs, 'a', 'double', Float64Array.of(5), [1, 1]),
      dataset(refs, 'b', 'char', Uint16Array.of(104, 105), [2, 1]),
    ];
    dataset(
      file,
      'c',
      'cell',
      targets.map((target) => target.create_reference()),
      [2, 1],
    );
  });
  const elements = [
    { type: 'dense', re: Float64Array.of(5) },
    { type: 'text', rows: ['hi'] },
  ];
  expect([...(await decodeFile(bytes)).variables]).toMatchObject([
    ['c', { type: 'cell', shape: [1, 2], elements }],
  ]);
});

it("gives the line that saves MATLAB's ss object readably", async () => {
  const names = ['sys', 'MCOS', 'ss'].map((name) => matElement(1, Buffer.from(name)));
  const object = matElement(
    14,
    Buffer.concat([matElement(6, words(17, 0)), ...names, matArray(13, [1, 1], '', matElement(6, words(7)))]),
  );
  const level5 = Buffer.concat([
    matHeader,
    object,
    matArray(6, [1, 1], 'x', matElement(3, Int16Array.of(-4))),
  ]);
  const version73 = await matlabFile((file) =>
    dataset(file, 'sys', 'ss', Uint32Array.of(7), [1, 1]).create_attribute('MATLAB_object_decode', 3),
  );
  for (const bytes of [level5, version73])
    await expectRefusal(
      () => decodeModel(bytes),
      'unsupported-format',
      /sys .* MATLAB ss object.*ssdata\(sys\); save/,
    );
  expect(valueRows((await decodeFile(level5)).variables.get('x'))).toEqual([[-4]]);
});
