import { gzipSync, zipSync } from 'fflate';
import { describe, expect, it } from 'vitest';
import { decodeFile, decodeFolder, decodeSignal, encodeCsv } from '../src/index.js';
import { expectRefusal, matrixIn, rowsOf, utf8, valueRows } from './support.js';

const matrix = [
  [1.5, -2, 0.003],
  [4, 5.25, -600],
];
const clean = '1.5,-2,0.003\n4,5.25,-600\n';
const european = '1,5;-2;0,003\n4;5,25;-600\n';
const utf16 = (text: string): Buffer => Buffer.from(text, 'utf16le');

describe('a table', () => {
  it.each<[string, string | Uint8Array]>([
    ['commas', clean],
    ['no last line end', clean.trim()],
    ['a Markdown fence', `\`\`\`csv\n${clean}\`\`\`\n`],
    ['JSON below comments', `// the plant\n\n# by rows\n${JSON.stringify(matrix)}`],
    ['a byte-order mark', `\uFEFF${clean}`],
    ['UTF-16', utf16(`\uFEFF${clean}`)],
    ['big-endian UTF-16', utf16(`\uFEFF${clean}`).swap16()],
    ['UTF-16 with no mark', utf16(clean)],
    ['a Windows code page', Buffer.from(`Größe,µ,°C\n${clean}`, 'latin1')],
    ['CRLF', clean.replaceAll('\n', '\r\n')],
    ['CR', clean.replaceAll('\n', '\r')],
    ['tabs', clean.replaceAll(',', '\t')],
    ['aligned spaces', '   1.5    -2   0.003\n     4  5.25    -600\n'],
    ['spaces after commas', clean.replaceAll(',', ', ')],
    ['semicolons', clean.replaceAll(',', ';')],
    ['semicolons and decimal commas', european],
    ['tabs and decimal commas', european.replaceAll(';', '\t')],
    ['spaces and decimal commas', european.replaceAll(';', ' ')],
    ['quoted decimal commas', '"1,5",-2,"0,003"\n4,"5,25",-600\n'],
    ['quotes', clean.replace(/[-\d.]+/g, '"$&"')],
    ['trailing delimiters', clean.replaceAll('\n', ',\n')],
    ['rows ended as in MATLAB', '1.5 -2 0.003;\n4 5.25 -600;\n'],
    ["Excel's sep line", `sep=;\n${european}`],
    ['a title', `System matrix A, 2 x 3, of 2024-05-01\n\n${clean}`],
    ['a title that starts with a number', `2 by 3 matrix of the plant\n${clean.replaceAll(',', ' ')}`],
    ['a title and a header', `Plant;;\n;;\nx1;x2;x3\n${european}`],
    ['comments', '# one\n% two\n1.5,-2,0.003 # three\n// four\n4,5.25,-600 % five\n'],
    ['blank and empty rows', '\n\n1.5,-2,0.003\n,,\n  \n4,5.25,-600\n\n'],
    ['Fortran exponents', '0.15D+01 -2.d0 3.0D-03\n4.0d+00 .525D1 -0.6+003\n'],
    ['typographic minus signs', clean.replaceAll('-', '−')],
    ['row labels', ',x1,x2,x3\nfirst row,1.5,-2,0.003\nsecond row,4,5.25,-600\n'],
    ['a column of notes', 'a,b,c,note\n1.5,-2,0.003,checked\n4,5.25,-600,new\n'],
    ['an empty first column', ',1.5,-2,0.003\n,4,5.25,-600\n'],
    ['the index of pandas', ',0,1,2\n0,1.5,-2,0.003\n1,4,5.25,-600\n'],
    ['the index of R', '"","V1","V2","V3"\n"1",1.5,-2,0.003\n"2",4,5.25,-600\n'],
    ['gzip', gzipSync(utf8(clean))],
  ])('is read with %s', async (_, content) => {
    expect(await matrixIn(content)).toEqual(matrix);
  });

  it.each([
    ['1,2,3\n4,5\n', /Line 2: the row has 2 numbers, but line 1 has 3/],
    ['1,2,3\n4,,6\n', /Line 2: column 2 is empty/],
    ['1,2,x\n4,5,6\n', /Line 1: "x" in column 3 is not a number/],
    ['O.5,2,3\n4,5,6\n', /Line 1: "O.5" in column 1/],
    ['1.2.3\n4\n', /Line 1: "1.2.3"/],
    ['#DIV/0!,2\n4.0,5\n', /Line 1: "#DIV\/0!"/],
    ['1 2\n0x10 4\n', /Line 2: "0x10"/],
    ['1;2\n1.234,5;4\n', /Line 2: .*no thousands separators/],
    ['1,5;2\n3.5;4\n', /Line 1: "1,5".*one decimal mark/],
    ['1,234\t5\n12,000\t7\n', /decimal mark or may group thousands/],
    ['A\n1 2\n3 4\nB\n5 6\n', /Line 4: .*one matrix/],
  ])('is refused with the cause: %j', (text, message) =>
    expectRefusal(() => matrixIn(text), 'invalid-file', message),
  );

  it('warns where a comma may be either, and takes an option', async () => {
    expect((await decodeFile(utf8('1,5\n2,5\n'))).warnings).toEqual([
      expect.stringMatching(/"1,5".*decimal/),
    ]);
    expect(await matrixIn('1,5\n2,5\n')).toEqual([
      [1, 5],
      [2, 5],
    ]);
    expect(await matrixIn('1,5\n2,5\n', { decimal: ',' })).toEqual([[1.5], [2.5]]);
    expect(await matrixIn('1,5\n2,05\n')).toEqual([[1.5], [2.05]]);
  });

  it('is written with all its digits, and with a header that is no formula', async () => {
    const text = encodeCsv({ time: [0, 1], '=1+1': [1 / 3, -Infinity], 'a,"b"': [1e-300, 2] });
    expect(text.split('\n')[0]).toBe(`time,'=1+1,"a,""b"""`);
    expect(await matrixIn(text)).toEqual([
      [0, 1 / 3, 1e-300],
      [1, -Infinity, 2],
    ]);
  });
});

describe('a folder', () => {
  const files = (contents: Record<string, string>) =>
    Object.entries(contents).map(([name, text]) => ({ name, bytes: utf8(text) }));

  it.each([
    'X.csv',
    'plant_X.txt',
    'plant.X',
    'X_plant.dat',
    'my plant-X.mtx.gz',
    'matrixX.csv',
    'Xr.csv',
    'model_a_X.csv',
  ])('names its matrices after files such as %s', async (pattern) => {
    const { variables } = await decodeFolder(
      files({ [pattern.replace('X', 'A')]: '1', [pattern.replace('X', 'B')]: '2', 'README.md': 'Words.' }),
    );
    expect(['A', 'B'].map((name) => valueRows(variables.get(name)))).toEqual([[[1]], [[2]]]);
  });

  it('settles the commas of a column by the other files', async () => {
    const read = async (A: string) =>
      decodeFolder(files({ 'A.csv': A, 'B.csv': '1,5\n2,5\n', 'Ts.csv': '0,1' }));
    const [commas, points] = [await read('0,5;1\n0;2\n'), await read('0.5,1\n0,2\n')];
    expect(['B', 'Ts'].map((name) => valueRows(commas.variables.get(name)))).toEqual([
      [[1.5], [2.5]],
      [[0.1]],
    ]);
    expect(valueRows(points.variables.get('B'))).toEqual([
      [1, 5],
      [2, 5],
    ]);
    expect([...commas.warnings, ...points.warnings]).toEqual([]);
  });

  it('may be zipped', async () => {
    const { variables } = await decodeFile(
      zipSync({ 'plant/A.csv': utf8(clean), '__MACOSX/plant/._A.csv': new Uint8Array(9) }),
    );
    expect([...variables].map(([name, value]) => [name, valueRows(value)])).toEqual([['A', matrix]]);
  });
});

describe('Matrix Market', () => {
  const file = (kind: string, body: string): string =>
    `%%MatrixMarket matrix ${kind}\r\n% note\r\n\r\n${body}`;

  it('mirrors skew-symmetric and Hermitian entries, and sums repeated ones', async () => {
    expect(await matrixIn(file('array real skew-symmetric', '2 2\n3D0\n'))).toEqual([
      [0, -3],
      [3, 0],
    ]);
    expect(await matrixIn(file('coordinate real general', '1 2 2\n1 2 1\n1 2 4\n'))).toEqual([[0, 5]]);
    const { variables } = await decodeFile(utf8(file('array complex hermitian', '2 2\n1 0\n2 3\n4 0\n')));
    expect(variables.get('data')).toMatchObject({
      re: Float64Array.of(1, 2, 2, 4),
      im: Float64Array.of(0, 3, -3, 0),
    });
  });

  it.each([
    ['colour codes', (text: string) => `\x1b[1;32m${text}\x1b[0m`],
    ['a title', (text: string) => `Stiffness\n\n${text}`],
  ])('is not taken for a table behind %s', async (_, spell) => {
    expect(await matrixIn(spell(file('coordinate real general', '1 2 1\n1 2 7\n')))).toEqual([[0, 7]]);
  });

  it.each([
    ['general', '2 2 1\n0 1 1\n', /Line 5: entry \(0, 1\) lies outside/],
    ['general', '2 2 2\n1 1 1\n', /cut off/],
    ['general', '2 2 1\n1 1 1\n2 2 1\n', /more entries/],
    ['symmetric', '2 2 2\n2 1 1\n1 2 1\n', /one triangle/],
  ])('refuses %s %j', (symmetry, body, message) =>
    expectRefusal(() => matrixIn(file(`coordinate real ${symmetry}`, body)), 'invalid-file', message),
  );
});

describe('an input signal', () => {
  const read = async (text: string, inputs: number) => {
    const { values, time } = await decodeSignal(utf8(text), { inputs });
    return [rowsOf(values), time && [...time]];
  };

  it.each<[string, number[] | undefined]>([
    ['1.5\n2.5\n-1\n', undefined],
    ['1.5,2.5,-1\n', undefined],
    ['u\n1,5\n2,5\n-1\n', undefined],
    ['0,1.5\n0.5,2.5\n1,-1\n', [0, 0.5, 1]],
    ['\uFEFFRun 7\r\nZeit;Kraft\r\n0;1,5\r\n0,5;2,5\r\n1;-1\r\n', [0, 0.5, 1]],
    ['force,Time (ms)\n1.5,0\n2.5,500\n-1,1000\n', [0, 0.5, 1]],
    ['{"t": [0, 0.5, 1], "U": [1.5, 2.5, -1]}', [0, 0.5, 1]],
  ])('is read from %j', async (text, time) => {
    expect(await read(text, 1)).toEqual([[[1.5], [2.5], [-1]], time]);
  });

  it('reads "1,5" by the number of inputs', async () => {
    expect(await read('1,5\n1,5\n', 2)).toEqual([
      [
        [1, 5],
        [1, 5],
      ],
      undefined,
    ]);
    expect(await read('1,5\n1,5\n', 1)).toEqual([[[1.5], [1.5]], undefined]);
  });

  it('names what does not fit', async () => {
    await expectRefusal(
      () => read('t,u\n0,1\n1,1\n2,1\n', 2),
      'dimension-mismatch',
      /one of them for time.*2 inputs/,
    );
    await expectRefusal(() => read('0 1\n2 1\n1 1\n', 1), 'invalid-file', /sample 3 is at 1, after 2/);
    await expectRefusal(
      () => read('t,u,v\n0,1.0,\n1,1.0,\n', 2),
      'dimension-mismatch',
      /one of them for time/,
    );
    await expectRefusal(() => read('1\nNaN\n', 1), 'not-finite', /row 2/);
  });
});
