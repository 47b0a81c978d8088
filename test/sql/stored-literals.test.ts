import { describe, expect, onTestFinished, test } from 'vitest';
import { compile, defineModel } from '../../src/index.js';
import { audit, enforce } from '../../src/sql.js';
import { DIALECTS_AT_HAND, scratchDatabase } from '../databases/index.js';

const model = defineModel({
  enums: { Status: { DRAFT: "it's a draft", SENT: 'sent', LOST: 'LOST' } },
  classes: { Letter: { properties: { id: 'Integer', status: 'Status', pages: 'Integer' } } },
});

const rules = compile(
  model,
  `context Letter
     check Short: status = Status::SENT implies pages < 3
     unique OneDraft: pages where status = 'DRAFT'
     inv Spelt: status.toString().size() <= 5`,
);

const found = ({ violations }) => violations.map(({ rule, id }) => `${rule} ${id}`);

const ROWS = "(1, 'sent', 5), (2, 'it''s a draft', 1), (3, 'it''s a draft', 1), (4, 'LOST', 9)";
const EXPECTED = ['Letter::Short 1', 'Letter::OneDraft 2', 'Letter::OneDraft 3'];

test('data may give a literal or its stored text', () => {
  const statuses = ['sent', 'DRAFT', "it's a draft", 'LOST'];
  const Letter = [5, 1, 1, 9].map((pages, index) => ({ id: index + 1, status: statuses[index], pages }));
  expect(found(rules.check({ Letter }))).toEqual(EXPECTED);
});

test.each([[{ A: 'B', B: 'b' }], [{ A: 'x', B: 'x' }]])('%j is ambiguous', (Status) => {
  expect(() => defineModel({ enums: { Status }, classes: {} })).toThrow(/stands for both/);
});

describe.each(DIALECTS_AT_HAND)('stored texts on %s', (dialect) => {
  async function lettersWith(type: string) {
    const database = await scratchDatabase(dialect);
    onTestFinished(() => database.drop());
    if (type === 'status') await database.execute("CREATE TYPE status AS ENUM ('it''s a draft', 'sent', 'LOST')");
    await database.execute(
      `CREATE TABLE letter (id integer PRIMARY KEY, status ${type} NOT NULL, pages integer NOT NULL)`,
    );
    return database;
  }
  const native = { postgres: 'status', mysql: "ENUM ('it''s a draft', 'sent', 'LOST')", sqlite: 'text' }[dialect];

  test('an audit reads them as their literals, and reports any other text', async () => {
    const database = await lettersWith('varchar(20)');
    await database.execute(`INSERT INTO letter VALUES ${ROWS}`);
    expect(found(await audit(rules, database.url))).toEqual(EXPECTED);
    await database.execute("INSERT INTO letter VALUES (5, 'SENT', 1)");
    expect(found(await audit(rules, database.url))).toContain('Letter.status 5');
  });

  test('enforced rules read them too', async () => {
    const database = await lettersWith(native);
    await enforce(rules, database.url);
    await database.execute("INSERT INTO letter VALUES (1, 'sent', 1), (2, 'it''s a draft', 1), (3, 'LOST', 5)");
    await expect(database.execute("INSERT INTO letter VALUES (4, 'sent', 5)")).rejects.toThrow(/Short/i);
    await expect(database.execute("INSERT INTO letter VALUES (4, 'it''s a draft', 1)")).rejects.toThrow();
  });
});
