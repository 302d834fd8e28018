import { SparseMatrix } from '@mor/linalg';
import { evaluate, type StateSpace } from '@mor/lti';
import { describe, expect, it } from 'vitest';
import {
  decodeFile,
  decodeFolder,
  decodeModel,
  encodeVariables,
  findModel,
  type ModelOptions,
} from '../src/index.js';
import { expectRefusal, json, rowsOf, utf8 } from './support.js';

const [A, B, C] = [
  [
    [-1, 2],
    [0, -3],
  ],
  [[1], [4]],
  [[5, 6]],
];
const N = [
  [1, 2],
  [3, 4],
];
const read = (content: unknown, options?: ModelOptions) => decodeModel(json(content), options);
const source = async (content: unknown) => findModel(await decodeFile(json(content)));
const response = (system: StateSpace, s: number): number[][] =>
  rowsOf(evaluate(system, [{ re: s, im: 0 }])[0].re);

describe('finding the model', () => {
  it('lays a plain vector along the inputs of a model with one state', async () => {
    const { model, warnings } = await read({ A: -1, B: [1, 2], C: [3, 4, 5] });
    expect([model.inputs, model.outputs, warnings]).toEqual([2, 3, []]);
  });

  it.each<[string, unknown, ModelOptions?]>([
    ['lower case', { a: A, b: B, c: C }],
    ['mixed case', { A, b: B, C }],
    ['plain vectors', { A, B: [1, 4], C: [5, 6], D: 0 }],
    ['empty optional matrices', { A, B, C, D: [], E: null, dt: null }],
    ['unrelated variables', { a: 7, A, B, C, n: 2, N: 100, m: 1, K: [[1, 1]], title: 'plant' }],
    ['a nested struct', { a: 1, b: 2, results: { plant: { A, B, C } } }],
    ['one of two structs', { first: { A: N, B, C }, second: { A, B, C } }, { variable: 'second' }],
    ['mapped names', { A: N, F: A, G: B, out: { H: C } }, { names: { A: 'F', B: 'G', C: 'out.H' } }],
    ['a name left unused', { A, B, C, alpha: 0.5 }, { names: { alpha: null } }],
    ['the kind overridden', { A, B, C, N }, { kind: 'state-space' }],
  ])('with %s', async (_, content, options) => {
    const { model, warnings } = await read(content, options);
    expect([model.A, model.B, model.C, model.D].map(rowsOf)).toEqual([A, B, C, [[0]]]);
    expect([model.E, model.sampleTime, warnings]).toEqual([undefined, 0, []]);
  });

  it.each<[unknown, RegExp, object]>([
    [{ A, B }, /C = Bᵀ/, { outputs: 1 }],
    [{ A, B: [[1, 4]], C }, /B is 1 x 2, and is taken as 2 x 1/, { inputs: 1 }],
    [{ A, B, C, e: 2.7 }, /e \(1 x 1\) does not fit as E/, { states: 2 }],
    [{ A, B, C, d: 2.7 }, /d is taken as D/, { states: 2 }],
    [{ A, B, C, Ts: -1 }, /unspecified rate/, { sampleTime: 1 }],
    [{ A, B, C, Ts: 0.5, dt: 0.1 }, /dt .* differs from Ts/, { sampleTime: 0.5 }],
    [{ sys: { A, B, C }, Ts: 0.5 }, /Ts stands outside sys/, { sampleTime: 0.5 }],
    [
      {
        A: [
          [0.9, 5],
          [0, 0.5],
        ],
        B,
        C,
      },
      /stable only as a discrete one/,
      { sampleTime: 0 },
    ],
    [{ M: 1, K: 4, B: 1, C: 1 }, /undamped/, { states: 2 }],
  ])('warns of what it assumes in %j', async (content, warning, expected) => {
    const { model, warnings } = await read(content);
    expect(warnings).toEqual([expect.stringMatching(warning)]);
    expect(model).toMatchObject(expected);
  });

  it.each<[unknown, string, RegExp, ModelOptions?]>([
    [{ A, C }, 'missing-variable', /no B\. The file holds A \(2 x 2\), C \(1 x 2\)/],
    [{ F: A }, 'missing-variable', /no model.*F \(2 x 2\).*"names"/],
    [{ A, B, C }, 'missing-variable', /no variable G to take as B/, { names: { B: 'G' } }],
    [{ A, B: [1, 2, 3], C }, 'dimension-mismatch', /B is 3 x 1/],
    [{ A, B, C, D: N }, 'dimension-mismatch', /D is 2 x 2/],
    [{ A: [[0, 1], ...A], B, C }, 'dimension-mismatch', /header=False/],
    [{ A: [[1, 2], [3]], B, C }, 'invalid-file', /A must be a matrix.*differ in length/],
    [
      {
        A: [
          [1, null],
          [3, 4],
        ],
        B,
        C,
      },
      'not-finite',
      /A holds NaN at row 1, column 2/,
    ],
    [{ A: { re: A, im: A }, B, C }, 'unsupported', /A is complex/],
    [{ A, B, C, Ts: -0.1 }, 'invalid-file', /Ts is -0.1/],
    [{ A, B, C, dt: 0.1 }, 'sample-time-mismatch', /0.2 was given.*dt = 0.1/, { sampleTime: 0.2 }],
    [{ p: { A, B }, q: { A, B } }, 'invalid-file', /2 models: p, q/],
    [{ A, B, C, N, alpha: 0.5 }, 'invalid-file', /fractional .* or bilinear/],
    [{ format: 'mor', version: 2, A, B, C }, 'unsupported-format', /version 2/],
    [{ format: 'mor', version: 1, kind: 'delay', A, B, C }, 'unsupported-format', /"delay" is not a kind/],
  ])('refuses %j', (content, code, message, options) =>
    expectRefusal(() => read(content, options), code, message),
  );

  it('never drops a matrix whose file is faulty or comes twice', async () => {
    const model = async (extra: Record<string, string>) => {
      const files = Object.entries({ 'A.txt': '-1', 'B.txt': '1', 'C.txt': '1', ...extra });
      return findModel(
        await decodeFolder(files.map(([name, text]) => ({ name, bytes: utf8(text) }))),
      ).linearPart();
    };
    await expectRefusal(() => model({ 'D.txt': '1\nx\n' }), 'unsupported-format', /D.txt: Line 2/);
    await expectRefusal(() => model({ 'Ts.txt': '' }), 'unsupported-format', /Ts.txt: The file is empty/);
    await expectRefusal(() => model({ 'A.csv': '-2' }), 'unsupported-format', /A.txt or A.csv/);
  });
});

describe('other forms of a linear model', () => {
  it('realises num and den', async () => {
    const { model } = await read({ NUM: [1, 3], den: [2, 3, 1], dt: 0.5 });
    expect(model.sampleTime).toBe(0.5);
    expect(response(model, 2)[0][0]).toBeCloseTo(5 / 15, 14);
    const table = await read({
      num: [[[1], [2, 0]]],
      den: [
        [
          [1, 1],
          [1, 3],
        ],
      ],
    });
    expect(response(table.model, 1)).toEqual([[expect.closeTo(0.5, 14), expect.closeTo(0.5, 14)]]);
  });

  const [M, D, K] = [
    [
      [2, 0],
      [0, 1],
    ],
    [
      [0.5, 0],
      [0, 0.25],
    ],
    [
      [3, -1],
      [-1, 1],
    ],
  ];
  // At s = 2, M s² + D s + K = [12 −1; −1 5.5], whose inverse takes B to q.
  const q = [(5.5 + 4) / 65, (1 + 48) / 65];

  it.each<[string, object, number]>([
    ['D', { D, C }, 5 * q[0] + 6 * q[1]],
    ['E, and D as feedthrough', { E: D, C, D: 7 }, 5 * q[0] + 6 * q[1] + 7],
    ['C', { C: D }, q[0] + 4 * q[1]],
    ['D, with a velocity output', { D, Cp: C, Cv: [[1, 0]] }, 7 * q[0] + 6 * q[1]],
  ])('takes the damping beside M and K from %s', async (_, rest, expected) => {
    expect(response((await read({ M, K, B, ...rest })).model, 2)[0][0]).toBeCloseTo(expected, 13);
  });

  it('keeps a sparse structure sparse', async () => {
    const [mass, damping, stiffness] = [M, D, K].map((matrix) => SparseMatrix.from(matrix));
    const { model } = await decodeModel(encodeVariables({ M: mass, D: damping, K: stiffness, B, C }, 'mat'));
    expect([model.A, model.E]).toEqual([expect.any(SparseMatrix), expect.any(SparseMatrix)]);
    expect(response(model, 2)[0][0]).toBeCloseTo(5 * q[0] + 6 * q[1], 13);
  });
});

describe('other kinds of model', () => {
  it.each<[string, object]>([
    ['fractional', { A, B, C, Alpha: [0.5, 0.7] }],
    ['bilinear', { A, B, C, N }],
    ['bilinear', { a: A, b: B, c: C, n1: N, n2: N }],
    ['quadratic-output', { A, B, M: N }],
    ['roesser', { A1: A, A2: A, A3: A, A4: A, B1: B, B2: B, C1: C, C2: C }],
    ['kernel', { kernel: N }],
  ])('a %s model is recognised, and never read as linear', async (kind, content) => {
    expect((await source(content)).kind).toBe(kind);
    await expectRefusal(() => read(content), 'unsupported', new RegExp(`is a ${kind} model`));
  });

  it('takes bilinear terms in every layout', async () => {
    const pages = { type: 'dense', shape: [2, 2, 2], re: Float64Array.of(1, 3, 2, 4, -1, 0, 2, -3) } as const;
    const wide = N.map((row, i) => [...row, ...A[i]]);
    const files = [
      json({ A, B, N1: N, N2: A }),
      json({ A, B, N: [N, A] }),
      ...[pages, wide, SparseMatrix.from(wide)].map((terms) => encodeVariables({ A, B, N: terms }, 'mat')),
    ];
    for (const bytes of files)
      expect(
        findModel(await decodeFile(bytes))
          .squareMatrices('N')
          .map(rowsOf),
      ).toEqual([N, A]);
  });

  it('gives a purely quadratic output no linear term', async () => {
    const quadratic = await source({ A, B, M: N });
    expect([rowsOf(quadratic.linearPart().C), quadratic.warnings]).toEqual([[[0, 0]], []]);
  });
});
