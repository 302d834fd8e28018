import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

export const root = fileURLToPath(new URL('../../', import.meta.url));

/** A fenced block of code. */
export interface Block {
  /** The page and the line of the opening fence. */
  place: string;
  /** What follows the opening fence, such as `js live`. */
  info: string;
  code: string;
}

export interface Page {
  /** From the root of the repository, with forward slashes. */
  path: string;
  /** The text outside the blocks. */
  prose: string;
  blocks: Block[];
}

const FENCED = /^( *)(`{3,})(.*)\n([^]*?)^\1\2$/gm;

function readPage(path: string): Page {
  const text = readFileSync(join(root, path), 'utf8').replaceAll('\r\n', '\n');
  const blocks = [...text.matchAll(FENCED)].map(({ 3: info, 4: code, index }) => ({
    place: `${path}:${text.slice(0, index).split('\n').length}`,
    info: info.trim(),
    code,
  }));
  return { path, prose: text.replace(FENCED, ''), blocks };
}

function inside(folder: string, recursive = false): string[] {
  const names = readdirSync(join(root, folder), { recursive, encoding: 'utf8' });
  return names.map((name) => `${folder}/${name.replaceAll('\\', '/')}`);
}

/** The manual, the pages at the root and the READMEs. */
export const pages: Page[] = [
  ...readdirSync(root),
  ...inside('docs', true),
  ...[...inside('packages'), ...inside('apps')].map((folder) => `${folder}/README.md`),
]
  .filter((path) => path.endsWith('.md') && existsSync(join(root, path)))
  .map(readPage);
