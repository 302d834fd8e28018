import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import type { SidebarsConfig } from '@docusaurus/plugin-content-docs';

/** The sections, each with its pages in reading order. Any other page follows those of its folder's section. */
const sections = [
  {
    label: 'Guide',
    folder: '',
    first: ['quick-start', 'choosing-a-method', 'which-method', 'accuracy', 'command-line', 'file-formats'],
  },
  {
    label: 'Packages',
    folder: 'packages/',
    first: ['reduce', 'lti', 'balanced', 'h2opt', 'fopid', 'fractional'],
  },
  { label: 'Methods', folder: 'methods/', first: [] },
  { label: 'Project', first: ['benchmarks', 'papers', 'architecture'] },
];

const pages = readdirSync(join(__dirname, '../../docs'), { recursive: true, encoding: 'utf8' })
  .filter((path) => path.endsWith('.md'))
  .map((path) => path.slice(0, -'.md'.length).replaceAll('\\', '/'))
  .sort();
const placed = sections.map(({ folder = '', first }) => first.map((name) => folder + name));
const folderOf = (page: string): string =>
  sections.find(({ folder }) => folder && page.startsWith(folder))?.folder ?? '';

export default {
  manual: sections
    .map(({ label, folder }, index) => ({
      type: 'category' as const,
      label,
      collapsed: false,
      items: [
        ...placed[index].filter((page) => pages.includes(page)),
        ...pages.filter((page) => !placed.flat().includes(page) && folderOf(page) === folder),
      ].map((id) => ({
        type: 'doc' as const,
        id,
        ...(folder === 'packages/' && { label: id.replace(folder, '@mor/') }),
      })),
    }))
    .filter(({ items }) => items.length > 0),
} satisfies SidebarsConfig;
