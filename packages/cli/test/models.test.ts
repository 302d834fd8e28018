import { mkdirSync, readFileSync } from 'node:fs';
import { readModel } from '@mor/io/node';
import { butterworth, modelError } from '@mor/lti';
import { describe, expect, it } from 'vitest';
import { diagonal, workspace } from './support.js';

const { path, mor, json, write } = workspace();
const near = (value: number): unknown => expect.closeTo(value, 9);
write('lag.json', diagonal(-2));
write('sampled.json', {
  ...diagonal(0.9, 0.5, 0.1),
  B: [
    [1, 0],
    [1, 1],
    [0, 1],
  ],
});

describe('inspecting', () => {
  it('describes a folder of matrices, at the sample time given', async () => {
    mkdirSync(path('folder'));
    for (const [name, text] of Object.entries({ A: '0,5;0\n0;0,25', B: '1\n1', C: '1;1' }))
      write(`folder/plant_${name}.csv`, text);
    expect(await json('info ~/folder --ts 10ms')).toMatchObject({
      kind: 'state-space',
      states: 2,
      inputs: 1,
      outputs: 1,
      sampleTime: 0.01,
      stable: true,
    });
    expect(await mor('info ~/folder')).toMatchObject({
      code: 0,
      stderr: expect.stringMatching(/^warning: .*with --ts/),
    });
  });

  it('maps names, and overrides the kind', async () => {
    write('named.json', { F: [[-2]], G: [[1]], C: [[1]], alpha: 0.5 });
    expect((await json('info ~/named.json --names A=F,B=G')).kind).toBe('fractional');
    expect((await json('norm ~/named.json --names A=F --names B=G --kind state-space')).hinf).toEqual(
      near(0.5),
    );
  });

  it('gives the norms of a lag, also in a band and a window', async () => {
    expect(await json('norm ~/lag.json')).toMatchObject({ h2: near(0.5), hinf: near(0.5) });
    expect(await json('norm ~/lag.json --band 2:inf')).toMatchObject({
      h2: near(Math.sqrt(1 / 8)),
      hinf: near(Math.sqrt(1 / 8)),
    });
    expect((await json('norm ~/lag.json --window 0:1')).h2).toEqual(near(Math.sqrt((1 - Math.exp(-4)) / 4)));
  });

  it('splits unstable poles off, and prints infinite norms as null', async () => {
    write('unstable.json', diagonal(1, 0, -2));
    expect(await json('hsv ~/unstable.json')).toMatchObject({
      hankelSingularValues: [near(0.25)],
      unstablePoles: 2,
    });
    expect(await json('norm ~/unstable.json')).toMatchObject({ h2: null, hinf: null });
  });

  it('lists the methods, finds one by its acronym, and opens every example', async () => {
    const names = (await json('methods')).map(({ name }: { name: string }) => name);
    const { stdout } = await mor('methods');
    for (const name of names) expect(stdout).toContain(`  ${name} `);
    expect((await mor('methods FLBT')).stdout).toMatch(/^flbt: .*--band/s);
    for (const { name } of await json('examples'))
      expect((await json(`info example:${name}:5`)).stable).toBe(true);
  });
});

describe('reducing', () => {
  it('prints the order, the error, the bound and the file', async () => {
    const { stdout, stderr } = await mor('reduce example:penzl:20 --method bt --order 10 -o ~/small.json');
    expect(stdout).toMatch(
      /Order +10, from 26 states\nError .*exact.*\nBound +\d.*\nStable +yes\nWritten .*small\.json/,
    );
    expect(stderr).toBe('');
    expect(Object.keys(JSON.parse(readFileSync(path('small.json'), 'utf8'))).sort()).toEqual([
      'A',
      'B',
      'C',
      'D',
      'Ts',
      'format',
      'kind',
      'version',
    ]);
  });

  it.each([
    [
      'example:mass-spring:6',
      '4',
      '--band 0.1:0.5',
      'state-space',
      ['In the band', 'Error', 'Step response', 'Poles', 'Candidates'],
    ],
    ['example:fractional-rod:8', '3', '', 'fractional', ['Frequency response', 'Step response', 'Poles']],
    ['example:bilinear-rod:8', '3', '--window 0:5', 'bilinear', ['Step response', 'Poles']],
    ['example:chain-energy:4', '4', '', 'quadratic-output', ['Step response']],
    ['example:gaussian:11', '3,2', '', 'image-filter', ['Impulse response']],
  ])(
    'writes a model of %s that compare measures alike, and its report',
    async (model, order, focus, kind, headings) => {
      const result = await json(`reduce ${model} --order ${order} ${focus} -o ~/out.mat --report ~/out.html`);
      expect(String(result.order)).toBe(order);
      expect((await json('info ~/out.mat')).kind).toBe(kind);
      const [{ error }] = await json(`compare ${model} ~/out.mat ${focus}`);
      expect(error.relative / result.error.relative).toBeCloseTo(1, 3);

      const html = readFileSync(path('out.html'), 'utf8');
      for (const heading of [...headings, 'Hankel singular values'])
        expect(html).toContain(`>${heading}</h2>`);
      expect(html).toContain(`mor reduce ${model}`);
      expect(html).not.toMatch(/Not shown|NaN|undefined|<script|(src|href)="http/);
    },
  );

  it('reduces a Roesser model in both directions', async () => {
    const A = [
      [0.5, 0],
      [0, 0.1],
    ];
    write('roesser.json', {
      A1: A,
      A2: [
        [0.1, 0],
        [0, 0.1],
      ],
      A4: A,
      B1: [[1], [1]],
      B2: [[1], [1]],
      C1: [[1, 1]],
      C2: [[1, 1]],
    });
    expect(
      (await json('hsv ~/roesser.json')).hankelSingularValues.map((list: number[]) => list.length),
    ).toEqual([2, 2]);
    expect(await json('reduce ~/roesser.json --order 1,2 --report ~/roesser.html')).toMatchObject({
      kind: 'roesser',
      order: [1, 2],
      stable: true,
    });
  });

  it('builds a weight for the channels and the sample time of the model', async () => {
    const { error } = await json(
      'reduce ~/sampled.json --ts 0.1 --order 1 --input-weight bandpass:2:1:2Hz --output-weight butter:1:5 -o ~/weighted.npz',
    );
    const expected = modelError(
      await readModel(path('sampled.json'), { sampleTime: 0.1 }),
      await readModel(path('weighted.npz')),
      {
        inputWeight: butterworth({
          order: 2,
          cutoff: [2 * Math.PI, 4 * Math.PI],
          sampleTime: 0.1,
          channels: 2,
        }),
        outputWeight: butterworth({ order: 1, cutoff: 5, sampleTime: 0.1 }),
      },
    );
    expect(error.absolute / expected.absolute).toBeCloseTo(1, 6);
  });

  it('passes on what to keep, the parameters and the plant', async () => {
    expect((await json('reduce example:rlc:4 --order 4 --keep dc,passive')).details).toMatchObject({
      passive: true,
      dcError: near(0),
    });
    const { iterations, warnings } = await json(
      'reduce example:msd:6 --order 4 --method irka --set maxIterations=2',
    );
    expect([iterations, warnings[0]]).toEqual([2, expect.stringMatching(/did not converge/)]);
    expect(
      (await json('reduce example:rlc:3 --plant ~/lag.json --report ~/loop.html')).details.closedLoopStable,
    ).toBe(true);
    expect(readFileSync(path('loop.html'), 'utf8')).toContain('>Closed loop</h2>');
  });

  it('shows the name of a file as text in the report', async () => {
    write('a&b.json', diagonal(-1, -2));
    await json('reduce ~/a&b.json --order 1 --method bt --report ~/named.html');
    expect(readFileSync(path('named.html'), 'utf8')).not.toContain('a&b');
  });

  it('names the file that does not fit the full model', async () => {
    expect((await mor('compare ~/lag.json ~/lag.json ~/sampled.json')).stderr).toMatch(
      /error: \S*sampled\.json: /,
    );
  });
});

describe('converting', () => {
  it('keeps every digit of numbers that are no model, and says what it leaves out', async () => {
    const x = [
      [Math.PI, 1e-300],
      [-1 / 3, 0],
    ];
    write('data.json', { x, y: 2, note: 'text' });
    expect((await mor('convert ~/data.json ~/data.mat')).stderr).toMatch(/not numbers: note/);
    await json('convert ~/data.mat ~/data.npz');
    await json('convert ~/data.npz ~/x.csv --only x');
    await json('convert ~/x.csv ~/back.json');
    expect(JSON.parse(readFileSync(path('back.json'), 'utf8')).x).toEqual(x);
  });

  it('adds a sample time, but never changes one', async () => {
    await json('convert ~/sampled.json ~/timed.mat --ts 0.1');
    expect((await json('info ~/timed.mat')).sampleTime).toBe(0.1);
    expect((await mor('convert ~/timed.mat ~/other.mat --ts 0.2')).code).toBe(1);
    await json('convert ~/timed.mat ~/filter.c --name filter');
    expect(readFileSync(path('filter.c'), 'utf8')).toContain('filter_step');
  });
});
