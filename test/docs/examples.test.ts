import { mkdirSync, mkdtempSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { format } from 'node:util';
import typescript from 'typescript';
import { afterAll, beforeAll, describe, expect, it, onTestFinished, vi } from 'vitest';
import { pages, root } from './pages.js';

const blocks = pages.flatMap((page) => page.blocks);
const live = blocks.filter(({ info }) => info === 'js live');
const listed = blocks.filter(
  (block) => /^(js|javascript|ts|typescript)\b/.test(block.info) && !live.includes(block),
);

// A project that has the packages installed. Below `node_modules`, Node itself loads its files, not the test runner.
let project: string;
beforeAll(() => {
  project = mkdtempSync(join(root, 'node_modules', '.examples-'));
  mkdirSync(join(project, 'node_modules'));
  symlinkSync(join(root, 'packages'), join(project, 'node_modules', '@mor'), 'junction');
});
afterAll(() => rmSync(project, { recursive: true }));

function save(name: string, code: string): string {
  writeFileSync(join(project, name), code);
  return join(project, name);
}

describe('a live example runs', () => {
  it.for(live.map((block, index) => [block.place, block.code, index] as const))(
    '%s',
    async ([, code, index]) => {
      const printed: string[] = [];
      const shown: unknown[] = [];
      vi.spyOn(console, 'log').mockImplementation((...values) => void printed.push(format(...values)));
      vi.stubGlobal('show', (figure: unknown) => shown.push(structuredClone(figure)));
      onTestFinished(() => void vi.restoreAllMocks().unstubAllGlobals());

      expect(code, 'it must also run in a browser').not.toMatch(/from '(?!@mor\/)|\/(node|internal)'/);
      await import(pathToFileURL(save(`${index}.mjs`, code)).href);
      expect(printed.length + shown.length, 'it must print or show something').toBeGreaterThan(0);
      // This is how a renamed property shows in plain JavaScript.
      expect(printed.join('\n')).not.toMatch(/\b(undefined|NaN)\b|\[object /);
      for (const figure of shown) expect(figure).toMatchObject({ kind: 'figure' });
    },
  );
});

describe('any other example type-checks', () => {
  let program: typescript.Program;
  let files: string[];
  beforeAll(() => {
    files = listed.map(({ code }, index) => save(`${index}.mts`, code));
    program = typescript.createProgram(files, {
      strict: true,
      module: typescript.ModuleKind.NodeNext,
      target: typescript.ScriptTarget.ES2023,
      types: ['node'],
      typeRoots: [join(root, 'node_modules', '@types')],
      skipLibCheck: true,
    });
  });

  it.for(listed.map((block, index) => [block.place, index] as const))('%s', ([, index]) => {
    const file = program.getSourceFile(files[index]);
    const problems = [...program.getSyntacticDiagnostics(file), ...program.getSemanticDiagnostics(file)];
    expect(
      problems.map(({ messageText }) => typescript.flattenDiagnosticMessageText(messageText, '\n')),
    ).toEqual([]);
  });
});
