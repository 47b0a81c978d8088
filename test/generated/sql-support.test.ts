import { expect, test } from 'vitest';
import { DIALECT_TITLES, DIALECTS } from '../../src/code/dialects.js';
import { FAMILIES, ITERATORS } from '../../src/stdlib/catalogue.js';
import type { Iterator, Operation } from '../../src/stdlib/operation.js';
import type { Translation } from '../../src/stdlib/translation.js';

const INTRODUCTION = `# SQL support by operation

<!-- Written by \`npm run generate\` from the records in src/stdlib. -->

Which [operations](operations.md) each database computes exactly. The MySQL column is MariaDB's too. What is not
supported is refused when the rule is compiled, as are [some constructs of the language](sql.md#what-is-refused).
`;

function cellOf(translation: Translation): string {
  if (translation.by === 'nothing') return `No: ${translation.reason}`;
  return translation.limit ? `In part: ${translation.limit}` : 'Yes';
}

function nameOf(record: Operation | Iterator): string {
  if (!('notation' in record)) return `->${record.name}`;
  const [source] = record.operands;
  if (record.notation === 'arrow') return `->${record.name}`;
  if (record.notation === 'dot') return `.${record.name}`;
  return record.notation === 'prefix' ? `${record.name} ${source?.label}` : record.name;
}

const rowOf = (cells: readonly string[]) => `| ${cells.map((cell) => cell.replace(/[|\\]/g, '\\$&')).join(' | ')} |`;

/** Operations with the same support share a row. */
function sectionOf(title: string, records: Iterable<Operation | Iterator>): string {
  const namesBySupport = new Map<string, Set<string>>();
  for (const record of records) {
    const support = DIALECTS.map((dialect) => cellOf(record.sql[dialect])).join('\n');
    namesBySupport.set(support, (namesBySupport.get(support) ?? new Set<string>()).add(`\`${nameOf(record)}\``));
  }
  const rows = [...namesBySupport].map(([support, names]) => rowOf([[...names].join(', '), ...support.split('\n')]));
  const head = rowOf(['Operations', ...DIALECTS.map((dialect) => DIALECT_TITLES[dialect])]);
  return [`## ${title}`, '', head, `|---|${'---|'.repeat(DIALECTS.length)}`, ...rows, ''].join('\n');
}

test('sql-support.md says what each database can do', async () => {
  const sections = [...FAMILIES, ['Iterators', ITERATORS.values()] as const].map(([title, records]) =>
    sectionOf(title, records),
  );
  await expect([INTRODUCTION, ...sections].join('\n')).toMatchFileSnapshot('../../docs/sql-support.md');
});
