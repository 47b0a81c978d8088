import { readdirSync, readFileSync } from 'node:fs';
import { join, posix } from 'node:path';
import { PROJECT } from '../cli/run-cli.js';

/** A fenced block. One inside an HTML comment counts too: that is how a page sets up what its reader already has. */
export interface Block {
  readonly kind: string;
  /** The words after the kind, which a renderer does not show. */
  readonly marks: readonly string[];
  readonly text: string;
  /** Of the text's first line. */
  readonly line: number;
}

export interface Page {
  /** From the project's root. */
  readonly path: string;
  readonly blocks: readonly Block[];
  /** The page with its blocks blanked out. */
  readonly prose: string;
}

const FENCED = /^(?<indent> *)(?<fence>`{3,}|~{3,})(?<info>[^\n`]*)\n(?<body>.*?)^ *\k<fence>$/gms;

export function parsePage(path: string, markdown: string): Page {
  const blocks = [...markdown.matchAll(FENCED)].map(({ groups: { indent, info, body }, index }) => {
    const [kind, ...marks] = info.trim().split(/\s+/);
    const text = body.replace(new RegExp(`^${indent}`, 'gm'), '');
    return { kind, marks, text, line: markdown.slice(0, index).split('\n').length + 1 };
  });
  const prose = markdown.replace(FENCED, (block) => block.replace(/[^\n]/g, ''));
  if (/^[ >]*(```|~~~)/m.test(prose)) throw new Error(`${path} has a block that is not closed, or is in a quotation`);
  return { path, blocks, prose };
}

export const readPage = (path: string) => parsePage(path, readFileSync(join(PROJECT, path), 'utf8'));

export const EXAMPLES = readdirSync(join(PROJECT, 'examples'), { withFileTypes: true })
  .filter((entry) => entry.isDirectory())
  .map(({ name }) => `examples/${name}/README.md`);

export const DOCS = readdirSync(join(PROJECT, 'docs'), { recursive: true, encoding: 'utf8' })
  .filter((name) => name.endsWith('.md'))
  .map((name) => posix.join('docs', name.replaceAll('\\', '/')))
  .sort();

export const PAGES = ['README.md', ...DOCS, ...EXAMPLES].map(readPage);

export const isRun = ({ marks }: Block) => !marks.includes('no-run');

/** The name in the mark `file=NAME`. */
export const fileOf = ({ marks }: Block) => marks.find((mark) => mark.startsWith('file='))?.slice('file='.length);
