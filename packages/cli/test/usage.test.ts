import { execFileSync, spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { readdirSync, readFileSync } from 'node:fs';
import { methods } from '@mor/reduce';
import { describe, expect, it } from 'vitest';
import { commands } from '../src/grammar/commands.js';
import { globalFlags } from '../src/grammar/flags.js';
import * as values from '../src/grammar/values.js';
import { inFlags } from '../src/text/in-flags.js';
import { binary, diagonal, workspace } from './support.js';

const { folder, path, mor, write } = workspace();
write('plant.json', diagonal(-1, -2, -3));

describe('values', () => {
  const turn = 2 * Math.PI;
  it.each([
    ['9:12', [9, 12]],
    ['1:2Hz', [turn, 2 * turn]],
    ['500Hz:2kHz', [500 * turn, 2000 * turn]],
    ['1mHz:1MHz', [1e-3 * turn, 1e6 * turn]],
    ['1e-1:Infinity', [0.1, Infinity]],
    ['5Hz:inf', [5 * turn, Infinity]],
    [':3', [0, 3]],
  ])('reads the band %s', (text, band) => expect(values.band(text)).toEqual(band));

  it('reads times, percentages, limits and parameters', () => {
    expect(values.window('0:50ms')).toEqual([0, 0.05]);
    expect(values.tolerance('0.1%')).toBe(1e-3);
    expect(values.limits('-inf:-2')).toEqual([-Infinity, -2]);
    expect(
      values.parameter('max-iterations=1e2', values.parameter('refit=false', values.parameter('pair=1,a'))),
    ).toEqual({
      maxIterations: 100,
      refit: false,
      pair: [1, 'a'],
    });
  });
});

describe('wrong usage exits 2', () => {
  it.each([
    ['', /Usage: mor/],
    ['reduse x', /Did you mean reduce/],
    ['info', /missing required argument/],
    ['info a b', /too many arguments/],
    ['info ~/plant.json --order 2', /unknown option/],
    ['reduce ~/plant.json', /--order N.*--tol E/],
    ['reduce ~/plant.json --order 1 --tol 1', /cannot be used with/],
    ['reduce ~/plant.json --order 1.5', /whole number/],
    ['reduce ~/plant.json --tol 0,1', /relative error/],
    ['reduce ~/plant.json --order 1 --band 2:1', /lower end first/],
    ['reduce ~/plant.json --order 1 --band 1:2mhz', /LO:HI/],
    ['reduce ~/plant.json --order 1 --keep gain', /dc, passive, stable/],
    ['reduce ~/plant.json --order 1 --method balanced', /Did you mean bt/],
    ['reduce ~/plant.json --order 1 --set refit=true', /--method/],
    ['reduce ~/plant.json --order 1 --input-weight bandpass:2:5', /bandpass:ORDER:LO:HI/],
    ['reduce ~/plant.json --order 1 -o ~/small.txt', /\.mat, \.json, \.npz or \.c/],
    ['reduce ~/plant.json --order 1 -o ~/small.c --name 2x', /a letter/],
    ['simulate ~/plant.json --dt 1', /--dt does not apply/],
    ['fopid --kp 1', /--ts/],
  ])('mor %s', async (line, message) => {
    expect(await mor(line)).toEqual({ code: 2, stdout: '', stderr: expect.stringMatching(message) });
  });
});

describe('a request that cannot be served exits 1 with one line, and writes nothing', () => {
  write('sizes.json', { A: [[-1]], B: [[1], [1]], C: [[1]] });
  write('nan.json', '{"A": [[NaN]], "B": [[1]], "C": [[1]]}');
  write('no-b.json', { A: [[-1]], C: [[1]] });
  write('cut.json', '{"A": [[-1, ');
  write('unstable.json', diagonal(1, 2, -1));
  write('two.json', { one: diagonal(-1), other: diagonal(-2) });
  it.each([
    ['~/sizes.json --order 1', /B is 2 x 1/],
    ['~/nan.json --order 1', /A holds NaN/],
    ['~/no-b.json --order 1', /no B.*--names/],
    ['~/cut.json --order 1', /cut\.json/],
    ['~/absent.mat --order 1', /no such file/],
    ['~/two.json --order 1', /--variable/],
    ['~/plant.json --order 4', /exceeds the 3 states/],
    ['~/unstable.json --order 1', /at least 2/],
    ['~/plant.json --tol 1e-30', /best relative/],
    ['~/plant.json --order 1 --method flbt', /needs --band/],
    ['~/plant.json --order 1 -o ~/plant.json', /overwrite the input/],
    ['~/plant.json --order 1 -o ~/small.c', /discrete/],
    ['~/plant.json --order 1 --report ~/absent/small.html', /folder does not exist/],
  ])('mor reduce %s', async (line, message) => {
    const contents = (): string[] =>
      readdirSync(folder).map((name) => name + readFileSync(path(name), 'utf8'));
    const before = contents();
    const { code, stdout, stderr } = await mor(`reduce -o ~/small.mat ${line} --json`);
    expect({ code, stdout }).toEqual({ code: 1, stdout: '' });
    expect(stderr).toMatch(/^error: .*\n$/);
    expect(stderr).toMatch(message);
    expect(contents()).toEqual(before);
  });

  it('shows the stack with --debug', async () => {
    expect((await mor('--debug info ~/nan.json')).stderr).toMatch(/\n\s+at /);
  });

  it('lets no name from a file steer the terminal', async () => {
    write('escape.json', { 'x\x1b[2J': 1 });
    expect((await mor('info ~/escape.json')).stderr).not.toContain('\x1b');
  });
});

describe('progress', () => {
  const line = 'reduce ~/plant.json --order 1 --method bt';
  it('is silent in a pipe, and with --quiet', async () => {
    expect((await mor(line)).stderr).toBe('');
    expect((await mor(`${line} --quiet`, 80)).stderr).toBe('');
  });

  it('is one line on a screen, which is cleared', async () => {
    const { stderr } = await mor(line, 30);
    expect(stderr).toContain('\rreducing 3 states');
    expect(stderr).not.toContain('\n');
    expect(stderr.endsWith('\r\x1b[K')).toBe(true);
  });

  it('is a log with --progress, and leaves the JSON alone', async () => {
    const { stdout, stderr } = await mor(`${line} --progress --json`);
    expect(stderr).toContain('reducing 3 states ...\n');
    expect(JSON.parse(stdout).order).toBe(1);
  });
});

describe('the help and the manual', () => {
  const known = [...globalFlags(), ...commands().flatMap(({ flags }) => flags)].map(({ long }) => long);
  const manual = readFileSync(new URL('../../../docs/command-line.md', import.meta.url), 'utf8');

  it.each(commands().map(({ syntax }) => syntax.split(' ')[0]))('has examples for %s', async (name) => {
    expect(await mor(`${name} --help`)).toEqual({
      code: 0,
      stderr: '',
      stdout: expect.stringContaining(`Examples:\n  mor ${name}`),
    });
  });

  it('name the same flags', () => {
    const named = new Set(manual.match(/(?<![-\w])--[a-z][a-z-]*/g));
    expect(named).toEqual(new Set([...known, '--help', '--version']));
  });

  it('tell a user the flag for an option of the library', () => {
    const text = inFlags(
      'Use the dense solver, set requireStable, or pass allowUnstable. Set the option "decimal" to ",". Try balancedTruncation, ' +
        'weightedTruncation, timeLimitedTruncation, timeFrequencyTruncation, fractionalDiscTruncation or rationalApproximation.',
    );
    expect(text).not.toMatch(/[a-z][A-Z]|"/);
    expect(known).toEqual(expect.arrayContaining(text.match(/--[a-z-]+/g) ?? ['none']));
    const names = methods.flatMap(({ name, aliases }) => [name, ...aliases]);
    expect(names).toEqual(expect.arrayContaining(text.match(/(?<=--method )[\w-]+/g) ?? ['none']));
  });
});

describe('the binary', () => {
  it('prints its version, and hands its exit code on', () => {
    expect(execFileSync(process.execPath, [binary, '--version'], { encoding: 'utf8' })).toMatch(
      /^\d+\.\d+\.\d+\n$/,
    );
    expect(spawnSync(process.execPath, [binary, 'nonsense']).status).toBe(2);
    expect(spawnSync(process.execPath, [binary, 'info', path('absent.mat')]).status).toBe(1);
  });

  it('ends quietly when its reader leaves', async () => {
    const child = spawn(process.execPath, [binary, 'simulate', path('plant.json'), '--samples', '20000']);
    let stderr = '';
    child.stderr.on('data', (chunk) => (stderr += chunk));
    child.stdout.once('data', () => child.stdout.destroy());
    const [code] = await once(child, 'close');
    expect({ code, stderr }).toEqual({ code: 0, stderr: '' });
  });
});
