import { spawnSync } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { DenseMatrix, type MatrixLike, MorError } from '@mor/linalg';
import { stateSpace } from '@mor/lti';
import { expect, onTestFinished } from 'vitest';
import { decodeFile, type DecodeOptions, type Value } from '../src/index.js';

export const plant = stateSpace({
  A: [
    [0.5, 0.125, 0],
    [-0.25, 1 / 3, 0.1],
    [0, 1e-7, -0.7],
  ],
  B: [
    [1, 0],
    [0.5, -2],
    [0, 3],
  ],
  C: [[1, 0, Math.PI]],
  D: [[0, 0.25]],
  sampleTime: 0.1,
});

export const utf8 = (text: string): Uint8Array => new TextEncoder().encode(text);
export const json = (content: unknown): Uint8Array => utf8(JSON.stringify(content));
export const rowsOf = (matrix: MatrixLike): number[][] =>
  DenseMatrix.from(matrix)
    .to2DArray()
    .map((row) => row.map((x) => x + 0));

/** The real part of a numeric value, as rows. */
export function valueRows(value: Value | undefined): number[][] {
  if (value?.type === 'sparse') return rowsOf(value.re);
  if (value?.type !== 'dense') throw new Error(`Not numeric: ${JSON.stringify(value)}`);
  return rowsOf(new DenseMatrix(value.shape[0] ?? 1, value.shape[1] ?? 1, value.re));
}

/** The one matrix of a file, as rows. */
export async function matrixIn(content: string | Uint8Array, options?: DecodeOptions): Promise<number[][]> {
  const file = await decodeFile(typeof content === 'string' ? utf8(content) : content, options);
  return valueRows([...file.variables.values()][0]);
}

export async function expectRefusal(action: () => unknown, code: string, message: RegExp): Promise<void> {
  const error: unknown = await (async () => action())().then(
    () => 'no error',
    (reason: unknown) => reason,
  );
  expect(error).toBeInstanceOf(MorError);
  expect(error).toMatchObject({ code, message: expect.stringMatching(message) });
}

/** A folder that is removed after the test. */
export function scratchFolder(): string {
  const folder = mkdtempSync(join(tmpdir(), 'mor-io-'));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  return folder;
}

export const succeeds = (command: string, ...args: string[]): boolean =>
  spawnSync(command, args).status === 0;
