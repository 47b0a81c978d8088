import { readFileSync } from 'node:fs';

const EXPECTED = '=> ';

/** Blocks between blank lines. In each, the lines that start with `=>` are what the others should give. */
export function casesIn(file: URL) {
  return readFileSync(file, 'utf8')
    .trimEnd()
    .split(/\r?\n\r?\n/)
    .filter((block) => !block.startsWith('#'))
    .map((block) => {
      const lines = block.split(/\r?\n/);
      return {
        text: lines.filter((line) => !line.startsWith(EXPECTED)).join('\n'),
        expected: lines.filter((line) => line.startsWith(EXPECTED)).map((line) => line.slice(EXPECTED.length)),
      };
    });
}
