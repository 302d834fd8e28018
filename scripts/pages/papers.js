import { readFileSync } from 'node:fs';
import { fixturePaths, reproduce } from '../../apps/benchmarks/dist/reproduce/index.js';
import { pageLink, table } from './markdown.js';

const PUBLISHED = 'published: ';

/** By the prefix of its case file: the authors, the title, and the pages that say where we depart from it. */
const papers = JSON.parse(readFileSync(new URL('papers.json', import.meta.url), 'utf8'));

/** The page of the papers, from a run of every case with the models in the folder `data`. */
export async function papersPage(data) {
  const results = [];
  for await (const result of reproduce(fixturePaths(), { data })) results.push(result);
  const ofPaper = (number) => results.filter(({ file }) => file.startsWith(`${number}-`));
  const ofPapers = papers.flatMap(({ number }) => ofPaper(number));
  const others = results.filter((result) => !ofPapers.includes(result));
  const open = results.filter(({ status }) => status !== 'passed');

  const rows = papers.map(({ number, authors, title, pages }) => {
    const published = ofPaper(number).filter(({ source }) => source.startsWith(PUBLISHED));
    const independent = ofPaper(number).filter((result) => !published.includes(result));
    const places = [...new Set(published.map(({ source }) => source.slice(PUBLISHED.length)))].sort();
    return [
      `${authors}, _${title}_`,
      published.length > 0 ? `${score(published)} (${places.join('; ')})` : 'none',
      score(independent),
      pages.map((page) => pageLink(page, /depart/i)).join(', '),
    ];
  });
  return [
    '# The papers reproduced',
    `The methods come from ${papers.length} papers. Each paper has cases: an input, the expected values and a tolerance. ` +
      'A **printed** case takes its values from the paper, and an **independent** one from a separate computation with SciPy. ' +
      `Run through the public API, ${score(results)} cases pass. That includes ${score(others)} for the norms, singular values and responses of benchmark models.`,
    'Printed results that could not be reproduced from the text of a paper have no case. Where a printed formula or guarantee is wrong, the linked page says what mor does instead.',
    table(['Paper', 'Printed cases passed', 'Independent cases passed', 'Where we depart'], rows),
    ...(open.length === 0
      ? []
      : [
          '## Cases that do not pass',
          'A case whose stated value is shown to be wrong is held to the corrected value, and counts as skipped.',
          table(
            ['File', 'Case', 'Status', 'Reason'],
            open.map(({ file, name, status, reason }) => [file.replace(/\.json$/, ''), name, status, reason]),
          ),
        ]),
    '## Running the cases',
    '```sh\nnode apps/benchmarks/bin/reproduce.js --data DIR\n```',
    'It prints the expected and the computed value of each case. `DIR/models` holds the benchmark models, which are not part of the repository; without them, the cases that need one are skipped.',
  ].join('\n\n');
}

function score(results) {
  return `${results.filter(({ status }) => status === 'passed').length} of ${results.length}`;
}
