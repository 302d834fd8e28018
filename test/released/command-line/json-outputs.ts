import { cpSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fixturesFolder } from '../fixtures.js';
import { type Shape, shapeOf } from './json-shape.js';
import { mor } from './mor.js';

/** What depends on which method wins, and on which candidates fail. */
const upToTheWinner = /^\.(details\.|errorBound|converged|iterations|stopReason|candidates\[\]\.(?!method))/;

/**
 * Runs the command lines in turn with `--json`, and gives the shape of what each prints. `~` stands for a folder that
 * starts with a released file of each kind of model.
 */
export async function jsonShapes(lines: readonly string[]): Promise<Record<string, Shape | Error>> {
  const folder = mkdtempSync(join(tmpdir(), 'mor-released-'));
  cpSync(join(fixturesFolder, 'json-1'), folder, { recursive: true });
  const shapes: Record<string, Shape | Error> = {};
  for (const line of lines) {
    const args = line.split(' ').map((word) => (word.startsWith('~/') ? join(folder, word.slice(2)) : word));
    shapes[line] = await shapePrintedFor(args).catch((error: Error) => error);
  }
  rmSync(folder, { recursive: true });
  return shapes;
}

async function shapePrintedFor(args: readonly string[]): Promise<Shape> {
  const shape = shapeOf(JSON.parse(await mor(...args, '--json')));
  if (args[0] !== 'reduce' || args.includes('--method')) return shape;
  return Object.fromEntries(Object.entries(shape).filter(([path]) => !upToTheWinner.test(path)));
}
