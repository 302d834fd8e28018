import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { root } from '../workspace.js';

/** A link to a page of docs/ by its title, and to the first section that matches `heading`, if it has one. */
export function pageLink(path, heading) {
  const [title, ...sections] = readFileSync(join(root, 'docs', path), 'utf8').match(/(?<=^#+ ).*/gm);
  const section = sections.find((text) => heading?.test(text));
  return `[${title}](${path}${section ? `#${section.toLowerCase().replaceAll(' ', '-')}` : ''})`;
}

/** A Markdown table. */
export function table(heads, rows) {
  const line = (cells) => `| ${cells.map((cell) => String(cell).replaceAll('|', '\\|')).join(' | ')} |`;
  return [heads, heads.map(() => '---'), ...rows].map(line).join('\n');
}
