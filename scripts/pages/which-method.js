import { methods } from '../../packages/reduce/dist/index.js';
import { pageLink, table } from './markdown.js';

/** The pages that explain a family. */
const explanations = {
  'Plain balancing': ['packages/balanced.md'],
  'Relative error': ['methods/relative-error-truncation.md', 'methods/relative-h2.md'],
  Fourier: ['methods/fourier.md'],
  'Weighted balancing': ['methods/weighted-truncation.md'],
  'Limited balancing': ['methods/band-limited-truncation.md', 'methods/time-limited-truncation.md'],
  'Passive balancing': ['methods/passive-truncation.md'],
  'H2 methods': ['methods/h2-optimal.md', 'methods/limited-h2.md', 'methods/weighted-h2.md'],
  'Controller reduction': ['methods/controller-reduction.md'],
  Bilinear: ['methods/bilinear.md'],
  'Quadratic output': ['methods/quadratic-output.md'],
  Fractional: ['packages/fractional.md'],
  '2-D': ['packages/discrete-2d.md'],
};

/** The page of the catalogue: a table for each family. */
export function whichMethodPage() {
  const families = [...new Set(methods.map(({ family }) => family))];
  return [
    '# Which method?',
    'This is the catalogue that `mor methods` prints. Give a name or an alias as `--method`, or as the `method` of `reduce`. ' +
      'If in doubt, keep `auto`; [Choosing a method](choosing-a-method.md) says what it does.',
    'The **focus** is what steers a method; where it is bold, the method needs one. ' +
      'A **guarantee** holds for every valid input. A method marked **sparse** runs on [large models](large-models.md).',
    ...families.flatMap((family) => [
      `## ${family}`,
      ...(explanations[family]
        ? [`See ${explanations[family].map((page) => pageLink(page)).join('; ')}.`]
        : []),
      table(
        ['Method', 'Models', 'Focus', 'Guarantees', 'Cost', 'Paper'],
        methods.filter((method) => method.family === family).map(rowOf),
      ),
    ]),
  ].join('\n\n');
}

function rowOf({ name, aliases, title, models, time, sparse, focus, needsFocus, guarantees, cost, paper }) {
  const code = (text) => `\`${text}\``;
  return [
    `${code(name)}: ${title}${aliases.length > 0 ? ` (${aliases.map(code).join(', ')})` : ''}`,
    [...models, ...(time === 'both' ? [] : [time]), ...(sparse ? ['sparse'] : [])].join(', '),
    focus.map((part) => (needsFocus ? `**${part}**` : part)).join(', '),
    guarantees.join(', '),
    cost,
    paper === 'none' ? '' : paper,
  ];
}
