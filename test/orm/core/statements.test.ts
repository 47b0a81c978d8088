import { describe, expect, it } from 'vitest';
import { boundTo } from '../../../src/orm/statements/given.js';
import { statementReader } from '../../../src/orm/statements/statement.js';

const readerFor = (dialect) => statementReader({ dialect, hasBackslashEscapes: dialect === 'mysql' });

describe('what a statement is', () => {
  it.each([
    ['postgres', 'SELECT * FROM item FOR UPDATE', 'harmless'],
    [
      'postgres',
      "WITH a AS (SELECT replace(code, 'a', 'b') FROM item FOR NO KEY UPDATE) SELECT 'delete' FROM a",
      'harmless',
    ],
    ['postgres', 'WITH gone AS (DELETE FROM item RETURNING id) SELECT * FROM gone', 'unclear'],
    ['postgres', 'EXPLAIN ANALYZE UPDATE item SET price = 0', 'unclear'],
    ['postgres', 'SELECT 1; DELETE FROM item', 'unclear'],
    ['postgres', 'DO $x$ BEGIN DELETE FROM item; END $x$', 'unclear'],
    ['postgres', 'MERGE INTO item USING other ON true WHEN MATCHED THEN DELETE', 'unclear'],
    ['postgres', 'UPDATE item SET (a, b) = (1, 2)', 'unclear'],
    ['postgres', '/* a /* nested */ comment */ DELETE FROM item', 'unclear'],
    ['postgres', "-- why\n/* so */ update only public.Item i set code = E'\\'' from spec where i.id = 1;", 'write'],
    ['postgres', 'ALTER TABLE item ADD FOREIGN KEY (a) REFERENCES b ON DELETE CASCADE', 'definition'],
    ['postgres', 'start transaction isolation level serializable;', 'begin'],
    ['postgres', 'SET TRANSACTION READ WRITE; BEGIN', 'begin'],
    ['postgres', 'END', 'commit'],
    ['postgres', "PREPARE TRANSACTION 'a'", 'commit'],
    ['postgres', 'ROLLBACK TO "a"', 'rollbackTo'],
    ['mysql', 'UPDATE item JOIN spec ON spec.id = spec_id SET price = 0', 'unclear'],
    ['mysql', 'UPDATE item, spec SET price = 0', 'unclear'],
    ['mysql', 'DELETE item FROM item JOIN spec', 'unclear'],
    ['mysql', 'DELETE FROM item USING item JOIN spec', 'unclear'],
    ['mysql', 'REPLACE INTO item VALUES (1)', 'unclear'],
    ['mysql', 'INSERT INTO item SET price = 1', 'unclear'],
    ['mysql', '/*!50000 DELETE FROM item */', 'unclear'],
    ['mysql', 'SET STATEMENT max_statement_time = 1 FOR DELETE FROM item', 'unclear'],
    ['mysql', 'BEGIN NOT ATOMIC DELETE FROM item; END', 'refused'],
    ['mysql', "UPDATE item SET code = 'it\\'s; COMMIT' # why", 'write'],
    ['mysql', 'CREATE TRIGGER t AFTER INSERT ON a FOR EACH ROW BEGIN DELETE FROM item; END', 'definition'],
    ['mysql', 'SET autocommit = 0', 'refused'],
    ['sqlite', 'INSERT OR REPLACE INTO item (id) VALUES (1)', 'unclear'],
    ['sqlite', 'UPDATE OR FAIL item SET price = 0', 'unclear'],
    ['sqlite', 'UPDATE item SET price = :price', 'unclear'],
    ['sqlite', 'INSERT OR IGNORE INTO [item] (id) VALUES (1)', 'write'],
    ['sqlite', 'BEGIN; DELETE FROM item; COMMIT', 'refused'],
  ])('%s: %s', (dialect, text, kind) => {
    const read = () => readerFor(dialect)(text, []).kind;
    if (kind === 'refused') expect(read).toThrow('a guarded connection cannot');
    else expect(read()).toBe(kind);
  });
});

describe('the ids that a condition pins down', () => {
  const pinnedBy = (condition) =>
    readerFor('postgres')(`DELETE FROM item WHERE ${condition}`, [5, 6])
      .write.selection.pinned.get('id')
      ?.map((given) => boundTo(given, [5, 6]).value)
      .map((value) => value?.digits ?? value);

  it.each([
    ['id = $2', [6]],
    ['("item"."id" IN ($1, 7) AND (a = 1 OR b = 2))', [5, '7']],
    ['id = 1 OR a = 2', undefined],
    ['NOT id = 1', undefined],
    ['id NOT IN (1)', undefined],
    ['a BETWEEN 1 AND id = 1', undefined],
    ['id >= 1', undefined],
    ['id = 1 + a', [undefined]],
    ['id = 1 IS FALSE', [undefined]],
    ['(SELECT a AND id = 1 FROM other)', undefined],
  ])('%s', (condition, ids) => expect(pinnedBy(condition)).toEqual(ids));
});

it('reads a value of 20 MB', () => {
  const text = `INSERT INTO item (code) VALUES ('${"ab''".repeat(1000)}${'c'.repeat(2e7)}')`;
  expect(readerFor('mysql')(text, []).kind).toBe('write');
});
