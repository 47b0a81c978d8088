import { existsSync } from 'node:fs';
import { join, posix } from 'node:path';
import { PROJECT } from '../cli/run-cli.js';
import { type Page, readPage } from './pages.js';

/** As GitHub makes them. */
function anchorsOf({ prose }: Page): string[] {
  const slugs = [...prose.matchAll(/^#+ (.*)$/gm)].map(([, title]) =>
    title
      .toLowerCase()
      .replace(/[^\p{L}\p{N} _-]/gu, '')
      .replaceAll(' ', '-'),
  );
  return slugs.map((slug, index) => {
    const earlier = slugs.slice(0, index).filter((other) => other === slug).length;
    return earlier === 0 ? slug : `${slug}-${earlier}`;
  });
}

/** Those within the project. */
export function linksOf({ path, prose }: Page) {
  return [...prose.replace(/`[^`\n]*`/g, '').matchAll(/\]\(([^)]*)\)/g)]
    .filter(([, written]) => !/^https?:/.test(written))
    .map(([, written]) => {
      const [file, anchor] = written.split('#');
      return { written, anchor, target: file === '' ? path : posix.join(posix.dirname(path), file) };
    });
}

export const brokenLinksOf = (page: Page): string[] =>
  linksOf(page)
    .filter(({ target, anchor }) => {
      if (target !== page.path && !existsSync(join(PROJECT, target))) return true;
      return anchor !== undefined && !anchorsOf(target === page.path ? page : readPage(target)).includes(anchor);
    })
    .map(({ written }) => written);

/** Paths such as `src/plan/` in code spans, which are not there. */
export const missingPathsOf = ({ prose }: Page): string[] =>
  [...prose.matchAll(/`((?:src|test|grammar|examples|docs|api)\/[\w./-]*)`/g)]
    .map(([, path]) => path)
    .filter((path) => !existsSync(join(PROJECT, path)));
