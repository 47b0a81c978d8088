import { execFileSync } from 'node:child_process';
import { CLI } from '../cli/run-cli.js';

const help = (...words: string[]) => execFileSync(process.execPath, [CLI, ...words], { encoding: 'utf8' });

/** The items under each heading of a help text, with their wrapped descriptions joined. */
const itemsOf = (text: string) =>
  text
    .split(/\n\n(?=\S)/)
    .slice(1)
    .flatMap((section) => {
      const [heading, ...lines] = section.replace(/\n {3,}/g, '  ').split('\n');
      return lines.filter(Boolean).map((line) => {
        const [term, ...description] = line.trim().split(/ {2,}/);
        return { heading, term, description: description.join(' ') };
      });
    });

type Item = ReturnType<typeof itemsOf>[number];

const lineOf = ({ term, description }: Item) =>
  `${term.padEnd(32)}  ${/\((?:choices|default|env):.*\)$/.exec(description)?.[0] ?? ''}`.trim();

const section = (title: string, lines: readonly string[]) => `## ${title}\n\n\`\`\`text\n${lines.join('\n')}\n\`\`\``;

/** The commands and flags that the built command's help lists, without the prose, which is free to change. */
export function commandReport() {
  const overview = itemsOf(help('--help'));
  const commands = overview
    .filter(({ heading, term }) => heading === 'Commands:' && term !== 'help')
    .map(({ term: name }) => {
      const text = help('help', name);
      const usage = text.split('\n\n')[0].replace(/^(?:Usage:)? +/gm, '');
      return { name, usage, flags: itemsOf(text).filter(({ term }) => term.startsWith('-')) };
    });
  const linesOf = (flags: readonly Item[]) => flags.map(lineOf);
  const common = linesOf(commands[0].flags).filter((line) =>
    commands.every(({ flags }) => linesOf(flags).includes(line)),
  );
  const ofProgram = linesOf(overview.filter(({ term }) => term.startsWith('-')));
  const sections = [
    '# The command line',
    'Written by `npm run api`. `ocl-check help COMMAND` says what each flag does.',
    ...commands.map(({ name, usage, flags }) =>
      section(`\`${name}\``, [usage, '', ...linesOf(flags).filter((line) => !common.includes(line))]),
    ),
    section('With every command', common),
    section(
      'Without a command',
      ofProgram.filter((line) => !linesOf(commands[0].flags).includes(line)),
    ),
    section(
      'Exit status',
      overview
        .filter(({ heading }) => heading === 'Exit status:')
        .map(({ term, description }) => `${term}  ${description}`),
    ),
  ];
  return {
    page: `${sections.join('\n\n')}\n`,
    undocumented: commands.flatMap(({ name, flags }) =>
      flags.filter(({ description }) => /^(?:$|\()/.test(description)).map(({ term }) => `${name} ${term}`),
    ),
  };
}
