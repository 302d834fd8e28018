// Writes the pages of docs/ that are made from the code. With --check it only fails if one is out of date.
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { format, resolveConfig } from 'prettier';
import { papersPage } from './pages/papers.js';
import { whichMethodPage } from './pages/which-method.js';
import { root } from './workspace.js';

const check = process.argv.includes('--check');
const data = process.env.MOR_REFERENCE_DATA;

async function update(name, text) {
  const filepath = join(root, 'docs', name);
  const marked = `${text}\n\n<!-- Written by scripts/write-pages.js -->`;
  const page = await format(marked, { ...(await resolveConfig(filepath)), filepath });
  if (!check) return writeFileSync(filepath, page);
  if (readFileSync(filepath, 'utf8') === page) return;
  console.error(`docs/${name} is out of date. Run node scripts/write-pages.js.`);
  process.exitCode = 1;
}

await update('which-method.md', whichMethodPage());
if (data) await update('papers.md', await papersPage(data));
else console.error('Skipped docs/papers.md: some of its cases need the models in MOR_REFERENCE_DATA.');
