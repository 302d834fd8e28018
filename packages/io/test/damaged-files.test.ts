import { MorError, SparseMatrix } from '@mor/linalg';
import fc from 'fast-check';
import { gzipSync, zipSync, zlibSync } from 'fflate';
import { describe, expect, it } from 'vitest';
import { decodeFile, decodeModel, encodeModel, encodeVariables, modelVariables } from '../src/index.js';
import { matlabFile, matArray, matElement, matHeader, words } from './builders.js';
import { expectRefusal, plant, rowsOf, utf8 } from './support.js';

const numbers = { ...modelVariables(plant), A: SparseMatrix.from(plant.A) };
const scalar = (name: string): Buffer => matArray(6, [1, 1], name, matElement(9, Float64Array.of(-2)));
const octave = (name: string): string =>
  `# name: ${name}\n# type: matrix\n# rows: 2\n# columns: 2\n -1 0.5\n 0 -2\n\n`;
const market = '%%MatrixMarket matrix coordinate real symmetric\n2 2 2\n1 1 -1.5\n2 1 3\n';
const fields = Buffer.concat([matElement(5, Int32Array.of(2)), matElement(1, utf8('A\0B\0'))]);

const checksummed = {
  'MAT level 5': encodeVariables(numbers, 'mat'),
  npz: encodeModel(plant, 'npz'),
  gzip: gzipSync(encodeModel(plant, 'json')),
};
const samples = {
  ...checksummed,
  'MAT level 4': Buffer.concat(
    ['A', 'B'].flatMap((name) => [words(0, 1, 1, 0, 2), utf8(`${name}\0`), words(0, 0xc0000000)]),
  ),
  'an uncompressed struct': Buffer.concat([
    matHeader,
    matArray(2, [1, 1], 'sys', fields, scalar(''), scalar('')),
  ]),
  JSON: encodeVariables(numbers, 'json'),
  'Octave text': utf8(
    `# name: s\n# type: scalar struct\n# ndims: 2\n 1 1\n# length: 2\n${octave('A')}${octave('B')}`,
  ),
  'Matrix Market': utf8(market),
  CSV: utf8('title\na;b\n1,5;"2"\n3;4e-1\n'),
  'a zipped folder': zipSync({ 'A.mtx': utf8(market), 'B.csv': utf8('1\n2\n') }, { level: 0 }),
};

/** The matrices of the model, or `null` after a clear error. */
async function outcome(bytes: Uint8Array): Promise<Record<string, number[][]> | null> {
  try {
    const { A, B } = (await decodeModel(bytes)).model;
    return { A: rowsOf(A), B: rowsOf(B) };
  } catch (error) {
    if (!(error instanceof MorError)) throw error;
    expect(error.message).not.toMatch(/undefined|\[object/);
    return null;
  }
}

const corrupted = (bytes: Uint8Array): fc.Arbitrary<Uint8Array> =>
  fc
    .array(fc.tuple(fc.nat(), fc.oneof(fc.nat(255), fc.constantFrom(0, 0x7f, 0xff, 0x39, 0x2d))), {
      minLength: 1,
      maxLength: 3,
    })
    .map((edits) => {
      const copy = Uint8Array.from(bytes);
      for (const [place, byte] of edits) copy[place % copy.length] = byte;
      return copy;
    });

describe('a damaged file', () => {
  it.each(Object.entries(samples))(
    '%s, cut or corrupted, gives a model or a clear error',
    async (_, bytes) => {
      expect((await decodeFile(bytes)).variables.size).toBeGreaterThan(0);
      for (let length = 0; length < bytes.length; length++) await outcome(bytes.subarray(0, length));
      await fc.assert(
        fc.asyncProperty(corrupted(bytes), async (copy) => void (await outcome(copy))),
        { seed: 1, numRuns: 400 },
      );
    },
  );

  it.each(Object.entries(checksummed))('%s, corrupted, never gives other numbers', async (_, bytes) => {
    const intact = await outcome(bytes);
    expect(intact).toEqual({ A: rowsOf(plant.A), B: rowsOf(plant.B) });
    const property = fc.asyncProperty(corrupted(bytes), async (copy) => {
      expect((await outcome(copy)) ?? intact).toEqual(intact);
    });
    await fc.assert(property, { seed: 2, numRuns: 400 });
  });

  it('in HDF5 gives a model or a clear error', async () => {
    const bytes = await matlabFile((file) =>
      ['A', 'B'].forEach((name) => file.create_dataset({ name, data: Float64Array.of(-1), shape: [1, 1] })),
    );
    expect(await outcome(bytes)).toEqual({ A: [[-1]], B: [[-1]] });
    for (let length = 100; length < bytes.length; length += 499)
      expect(await outcome(bytes.subarray(0, length))).toBeNull();
    await fc.assert(
      fc.asyncProperty(corrupted(bytes), async (copy) => void (await outcome(copy))),
      { seed: 3, numRuns: 150 },
    );
  });

  it('is called cut off', () =>
    expectRefusal(
      () => decodeFile(checksummed['MAT level 5'].subarray(0, 150), { name: 'p.mat' }),
      'invalid-file',
      /^p.mat: The file is cut off/,
    ));
});

describe('limits', () => {
  const compressed = (content: Uint8Array): Buffer => {
    const packed = zlibSync(content);
    return Buffer.concat([matHeader, words(15, packed.length), packed]);
  };
  const nestedCells = (depth: number): Buffer =>
    depth === 0 ? scalar('') : matArray(1, [1, 1], 'c', nestedCells(depth - 1));
  const npyHeader = "{'descr': '<f8', 'fortran_order': False, 'shape': (100000, 100000), }\n";

  it.each<[string, Uint8Array, RegExp]>([
    [
      'a dense MAT array',
      Buffer.concat([matHeader, matArray(6, [1e5, 1e5], 'A', matElement(9, new Float64Array(1)))]),
      /10,000,000,000 numbers/,
    ],
    ['a cell array', Buffer.concat([matHeader, matArray(1, [1e4, 1e4], 'c')]), /cells/],
    ['nested cells', Buffer.concat([matHeader, nestedCells(40)]), /nesting/],
    ['an inflated size', compressed(words(14, 4e9, 0, 0)), /once inflated/],
    [
      'a NumPy array',
      Buffer.from(`\x93NUMPY\x01\0${String.fromCharCode(npyHeader.length)}\0${npyHeader}`, 'latin1'),
      /numbers/,
    ],
    [
      'a sparse size',
      utf8('%%MatrixMarket matrix coordinate real general\n2000000000 2000000000 0\n'),
      /rows or columns/,
    ],
    [
      'a count of entries',
      utf8('%%MatrixMarket matrix coordinate real general\n5 5 9000000000\n'),
      /numbers/,
    ],
    [
      'an Octave range',
      utf8('# name: r\n# type: range\n# base, limit, increment\n0 1e12 1\n'),
      /rows or columns/,
    ],
    ['nested lists', utf8('['.repeat(1e5)), /nesting/],
  ])('refuse %s that is too large', (_, bytes, message) =>
    expectRefusal(() => decodeFile(bytes), 'too-large', message),
  );

  it('stop data that inflate beyond their declared size', () =>
    expectRefusal(
      () => decodeFile(compressed(Buffer.concat([words(14, 64), new Uint8Array(1e6)]))),
      'invalid-file',
      /more than their declared size/,
    ));
});

it.each([
  ['', 'invalid-file', /empty/],
  ['Octave-1-L\0\0', 'unsupported-format', /save -v7/],
  ['\x80\x04\x95', 'unsupported-format', /pickle.*savez/],
  ['Dear reader,\nhello.', 'unsupported-format', /no table of numbers/],
  ['\x01\x02\x03\x04', 'unsupported-format', /none of the formats/],
])('says what %j is', (content, code, message) =>
  expectRefusal(() => decodeFile(Buffer.from(content, 'latin1')), code, message),
);
