import { methods } from '../../packages/reduce/dist/index.js';
import { table } from './markdown.js';

/** The page of the catalogue: a table for each family. */
export function whichMethodPage() {
  const families = [...new Set(methods.map(({ family }) => family))];
  return [
    '# Which method?',
    'This is the catalogue that `mor methods` prints. Give a name or an alias as `--method`, or as the `method` of `reduce`. ' +
      'If in doubt, keep `auto`; [Choosing a method](choosing-a-method.md) says what it does.',
    'The **focus** is what steers a method; one in bold, or one of several in bold, is required. ' +
      'A **guarantee** holds for every valid input. A method marked **sparse** runs on [large models](large-models.md).',
    ...families.flatMap((family) => [
      `## ${family}`,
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
