import { existsSync } from 'node:fs';
import { join, posix } from 'node:path';
import { expect, it } from 'vitest';
import { type Page, pages, root } from './pages.js';

function relativeLinks({ prose }: Page): string[] {
  const text = prose.replace(/`[^`]*`|\$\$[^]*?\$\$|\$[^$\n]*\$/g, '');
  return [...text.matchAll(/\]\(([^)\s]+)[^)]*\)|^\[[^\]]+\]: +(\S+)|\b(?:src|href)="([^"]+)"/gm)]
    .map((match) => match[1] ?? match[2] ?? match[3])
    .filter((link) => !/^[a-z]+:/.test(link));
}

/** The anchors that GitHub and the site give to headings. */
function anchors({ prose }: Page): string[] {
  const names = [...prose.matchAll(/^#+ (.*)/gm)].map(([, heading]) =>
    heading
      .toLowerCase()
      .replace(/[^\p{L}\p{Nd}_ -]/gu, '')
      .replaceAll(' ', '-'),
  );
  return names.map((name, index) => {
    const repeats = names.slice(0, index).filter((other) => other === name).length;
    return repeats === 0 ? name : `${name}-${repeats}`;
  });
}

function problemOf(link: string, from: Page): string | undefined {
  const [file, anchor] = decodeURI(link).split('#');
  const path = file ? posix.join(posix.dirname(from.path), file) : from.path;
  if (!existsSync(join(root, path))) return `${link}: no such file`;
  if (from.path.startsWith('docs/') && !path.startsWith('docs/')) return `${link}: the site holds only docs/`;
  const target = pages.find((page) => page.path === path);
  if (anchor && target && !anchors(target).includes(anchor)) return `${link}: no such heading`;
  return undefined;
}

it.for(pages.map((page) => [page.path, page] as const))('the links of %s lead somewhere', ([, page]) => {
  expect(relativeLinks(page).flatMap((link) => problemOf(link, page) ?? [])).toEqual([]);
});
