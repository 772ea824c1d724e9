import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { environmentSchema } from '#platform';
import { ROOT } from '#test/cli';
import { PAGE_RENDERERS } from '../scripts/reference/pages.mjs';

const read = (file: string) => readFileSync(join(ROOT, file), 'utf8');
const pages = [
  'README.md',
  'CHANGELOG.md',
  ...readdirSync(join(ROOT, 'docs'), { recursive: true }).map((name) => `docs/${name}`),
].filter((name) => name.endsWith('.md'));
const readProse = (page: string) => read(page).replace(/^ *```[^]*?^ *```/gm, '');

function getAnchors(page: string) {
  const headings = [...readProse(page).matchAll(/^#+ (.*)/gm)];
  return headings.map(([, title]) =>
    title
      .toLowerCase()
      .replace(/[^\p{L}\p{N} _-]/gu, '')
      .replaceAll(' ', '-'),
  );
}

it('has no link to a missing page, picture or section', () => {
  const broken = pages.flatMap((page) =>
    [...readProse(page).matchAll(/\]\((?!https?:)([^)#]*)(?:#([^)]*))?\)/g)].flatMap(([link, path, anchor]) => {
      const target = path ? join(dirname(page), path) : page;
      return existsSync(join(ROOT, target)) && (!anchor || getAnchors(target).includes(anchor))
        ? []
        : `${page} ${link}`;
    }),
  );
  expect(broken).toEqual([]);
});

it('names only files of the repository that exist', () => {
  const paths = /(?<![\w/.-])(?:examples|libs|services|test|bench|scripts)\/[\w./-]*\w(?![\w/*-])/g;
  const named = pages.flatMap((page) => (read(page).match(paths) ?? []).map((path) => ({ page, path })));
  expect(named.filter(({ path }) => !existsSync(join(ROOT, path)))).toEqual([]);
});

it.each(Object.keys(PAGE_RENDERERS))('has a current %s; `npm run docs:reference` regenerates it', (page) => {
  expect(read(page)).toBe(PAGE_RENDERERS[page]());
});

it('describes every environment variable', () => {
  expect(Object.keys(environmentSchema.shape).filter((name) => !environmentSchema.shape[name].description)).toEqual([]);
});
