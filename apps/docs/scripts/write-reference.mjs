// Writes the TypeDoc reference as Markdown: a page for each public entry point of each package.
import { mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { Application, Converter, ReflectionKind } from 'typedoc';

const root = fileURLToPath(new URL('../../../', import.meta.url));
const generated = fileURLToPath(new URL('../generated/', import.meta.url));
const out = join(generated, 'reference');

const entries = readdirSync(join(root, 'packages')).flatMap((folder) => {
  const directory = join(root, 'packages', folder);
  const {
    name,
    description,
    exports = {},
  } = JSON.parse(readFileSync(join(directory, 'package.json'), 'utf8'));
  return Object.entries(exports).map(([subpath, target]) => ({
    name: name + subpath.slice(1),
    description: subpath === '.' ? description : '',
    source: join(directory, target.default.replace('./dist/', 'src/').replace(/\.js$/, '.ts')),
  }));
});
const published = entries.filter(({ name }) => !name.endsWith('/internal'));
const pageOf = (name) => name.replace('@mor/', '').replaceAll('/', '-');

// Siblings resolve to their sources, so that a type links to its page in another package.
const tsconfig = join(generated, 'tsconfig.json');
mkdirSync(generated, { recursive: true });
writeFileSync(
  tsconfig,
  JSON.stringify({
    extends: join(root, 'tsconfig.base.json'),
    compilerOptions: {
      types: ['node'],
      paths: Object.fromEntries(entries.map(({ name, source }) => [name, [source]])),
    },
    files: published.map(({ source }) => source),
  }),
);

const typedoc = await Application.bootstrapWithPlugins({
  plugin: ['typedoc-plugin-markdown'],
  entryPoints: published.map(({ source }) => source.replaceAll('\\', '/')),
  tsconfig,
  out,
  name: 'Reference',
  readme: 'none',
  logLevel: 'Warn',
  skipErrorChecking: true,
  disableSources: true,
  excludeExternals: true,
  validation: { notExported: false, invalidLink: true },
  groupOrder: ['Functions', 'Classes', 'Variables', '*'],
  router: 'module',
  entryFileName: 'index',
  hidePageHeader: true,
  hideBreadcrumbs: true,
  useCodeBlocks: true,
  expandParameters: true,
  expandObjects: true,
  useCustomAnchors: true,
  parametersFormat: 'table',
  propertiesFormat: 'table',
  typeDeclarationFormat: 'table',
  tableColumnSettings: { hideModifiers: true, hideInherited: true, hideOverrides: true },
});
typedoc.converter.on(Converter.EVENT_RESOLVE_BEGIN, (context) => {
  for (const module of context.project.getReflectionsByKind(ReflectionKind.Module)) {
    const file = context.getSymbolFromReflection(module).declarations[0].fileName;
    module.name = pageOf(published.find(({ source }) => source === join(file)).name);
  }
  // A destructured parameter has no name of its own.
  for (const parameter of context.project.getReflectionsByKind(ReflectionKind.Parameter)) {
    if (parameter.name !== '__namedParameters') continue;
    const lastWord = /[A-Z][a-z]+$/.exec(parameter.type?.name ?? '')?.[0];
    parameter.name = lastWord?.toLowerCase() ?? 'options';
  }
});

const project = await typedoc.convert();
if (!project) process.exit(1);
typedoc.validate(project);
await typedoc.generateOutputs(project);
if (typedoc.logger.hasErrors() || typedoc.logger.validationWarningCount > 0) process.exit(1);

// File names cannot hold the names to import, but titles can.
const writePage = (name, position, text) =>
  writeFileSync(join(out, `${name}.md`), `---\nsidebar_position: ${position}\n---\n${text}\n`);
for (const [index, { name }] of published.entries()) {
  const text = readFileSync(join(out, `${pageOf(name)}.md`), 'utf8');
  writePage(pageOf(name), index + 1, text.replace(/^# .*/, `# ${name}`));
}
const list = published.map(
  ({ name, description }) =>
    `${description ? '' : '  '}- [${name}](${pageOf(name)}.md)${description && `: ${description}.`}`,
);
writePage('index', 0, ['# Reference', '', 'Every export of every package.', '', ...list].join('\n'));
