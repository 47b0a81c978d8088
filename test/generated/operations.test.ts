import { expect, test } from 'vitest';
import { FAMILIES, ITERATORS } from '../../src/stdlib/catalogue.js';
import type { Iterator, Operation } from '../../src/stdlib/operation.js';

const INTRODUCTION = `# Operations

<!-- Written by \`npm run generate\` from the records in src/stdlib. -->

The standard library. \`iterate\`, \`allInstances\`, \`oclIsNew\`, \`Date.today()\` and \`DateTime.now()\` are in
[the language](language.md#built-in-forms). A null or invalid operand gives \`invalid\` unless its row says otherwise,
though null can be an element of a collection.

| In a signature | Stands for |
|---|---|
| \`T\` | The type of the elements |
| \`Self\` | The type of the source |
| \`Number\` | \`Integer\`, \`Decimal\` or \`Real\` |
| \`Comparable\` | A number, a \`String\`, a \`Date\` or a \`DateTime\` |
| \`Ordered(T)\` | A \`Sequence\` or an \`OrderedSet\` |
`;

function callOf({ name, notation, operands }: Operation): string {
  const [first, ...rest] = operands.map(({ label }) => (label.includes(' or ') ? `(${label})` : label));
  if (notation === 'infix') return `${first} ${name} ${rest[0]}`;
  if (notation === 'prefix') return `${name} ${first}`;
  if (notation === 'function') return `${name}(${first})`;
  const parameters = operands.slice(1).map(({ label }) => label);
  return `${first}${notation === 'arrow' ? '->' : '.'}${name}(${parameters.join(', ')})`;
}

function signatureOf(record: Operation | Iterator): string {
  if ('notation' in record) return `${callOf(record)} : ${record.result.label}`;
  return `->${record.name}(${record.severalVariables ? 'x, …' : 'x'} | ${record.body.label}) : ${record.result.label}`;
}

function rowOf(record: Operation | Iterator): string {
  const also = record.aliases ? ` Also spelled ${record.aliases.map((alias) => `\`${alias}\``).join(' or ')}.` : '';
  const examples = record.examples.map(([expression, value]) => `\`${expression}\` is \`${value}\``);
  const cells = [`\`${signatureOf(record)}\``, record.doc + also, examples.join('<br>')];
  return `| ${cells.map((cell) => cell.replaceAll('|', '\\|')).join(' | ')} |`;
}

const sectionOf = (title: string, records: Iterable<Operation | Iterator>) =>
  [`## ${title}`, '', '| Operation | Meaning | Examples |', '|---|---|---|', ...Array.from(records, rowOf), ''].join(
    '\n',
  );

test('operations.md describes the standard library', async () => {
  const sections = [...FAMILIES, ['Iterators', ITERATORS.values()] as const].map(([title, records]) =>
    sectionOf(title, records),
  );
  await expect([INTRODUCTION, ...sections].join('\n')).toMatchFileSnapshot('../../docs/operations.md');
});
