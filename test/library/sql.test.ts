import Sqlite from 'better-sqlite3';
import mysql from 'mysql2/promise';
import pg from 'pg';
import { describe, expect, onTestFinished, test } from 'vitest';
import { compile, findDuplicates, OclError } from '../../src/index.js';
import {
  audit,
  type Dialect,
  findDuplicateRows,
  introspect,
  predicate,
  sessionSetup,
  violationQueries,
} from '../../src/sql.js';
import { DIALECTS_AT_HAND, scratchDatabase } from '../databases/index.js';
import { CLASSES, OBJECTS, RULES, SLOW_RULES, shopIn } from '../databases/shop.js';

const model = { classes: CLASSES };

/** A user's own pool of one connection, and the ids that a statement selects through it. */
function connect(dialect: Dialect, url: string) {
  const idsOf = (rows: unknown) => (rows as { id: number }[]).map(({ id }) => Number(id)).sort();
  if (dialect === 'sqlite') {
    const pool = new Sqlite(url.slice('sqlite:'.length));
    onTestFinished(() => void pool.close());
    const ids = async (text: string, values: unknown[] = []) => idsOf(pool.prepare(text).all(values));
    return { pool, ids, execute: async (text: string) => pool.exec(text) };
  }
  if (dialect === 'postgres') {
    const pool = new pg.Pool({ connectionString: url, max: 1 });
    onTestFinished(() => pool.end());
    const ids = async (text: string, values: unknown[] = []) => idsOf((await pool.query(text, values)).rows);
    return { pool, ids, execute: (text: string) => pool.query(text) };
  }
  const pool = mysql.createPool({ uri: url, connectionLimit: 1 });
  onTestFinished(() => pool.end());
  async function ids(text: string, values: (string | number)[] = []) {
    // One has the server bind the values, and the other writes them in.
    const [[prepared], [written]] = [await pool.execute(text, values), await pool.query(text, values)];
    expect(idsOf(written)).toEqual(idsOf(prepared));
    return idsOf(prepared);
  }
  return { pool, ids, execute: (text: string) => pool.query(text) };
}

describe.each(DIALECTS_AT_HAND)('ocl-check/sql on %s', (dialect) => {
  const shop = shopIn(dialect);
  const rules = compile(model, RULES);

  test("an audit gives the report of check, by URL or on the user's pool, which stays usable", async () => {
    const { pool, ids } = connect(dialect, shop().url);
    expect(await audit(rules, shop().url)).toEqual(rules.check(OBJECTS));
    expect(await audit(compile(await introspect(pool), RULES), pool)).toEqual(rules.check(OBJECTS));
    expect(await ids('SELECT id FROM shelf')).toEqual([1, 2, 3]);
  });

  test('an audit takes only, parameters and now', async () => {
    const text = 'context Item inv Cheap: price < limit inv Old: added < Date.today() inv Never: false';
    const dated = compile(model, text, { parameters: { limit: 'Decimal' } });
    const options = {
      parameters: { limit: 0.5 },
      now: new Date('2024-03-15'),
      only: (name: string) => name !== 'Item::Never',
    };
    expect(await audit(dated, shop().url, options)).toEqual(dated.check(OBJECTS, options));
  });

  test('explain limits the reasons but not the violations', async () => {
    const [few, all] = [await audit(rules, shop().url, { explain: 1 }), rules.check(OBJECTS)];
    expect(few.rules).toEqual(all.rules);
    expect(few.violations[0]).toEqual(all.violations[0]);
    expect(few.violations[1]?.reason).not.toEqual(all.violations[1]?.reason);
  });

  test('structure is checked unless it is turned off', async () => {
    const strict = compile(
      { classes: { Item: { properties: { id: 'Integer', code: 'String' } } } },
      "context Item inv Coded: code <> ''",
    );
    const broken = async (options = {}) =>
      (await audit(strict, shop().url, options)).violations.map(({ rule }) => rule);
    expect(await broken()).toContain('Item.code');
    expect(await broken({ structure: 'none' })).not.toContain('Item.code');
  });

  test('a timeout and a signal end an audit', async () => {
    const slow = compile(model, SLOW_RULES);
    const { pool, ids } = connect(dialect, shop().url);
    const database = dialect === 'sqlite' ? shop().url : pool;
    await expect(audit(slow, database, { timeout: 500 })).rejects.toThrow(/timed out after 500 ms/);
    await expect(audit(slow, database, { signal: AbortSignal.timeout(500) })).rejects.toThrow(/cancelled/);
    expect(await ids('SELECT id FROM shelf')).toEqual([1, 2, 3]);
  });

  test('duplicate rows are the groups of findDuplicates, less the objects', async () => {
    const search = [model, 'Item', 'code.toLowerCase()'] as const;
    const groups = findDuplicates(...search, OBJECTS, { where: 'id > 1' });
    expect(await findDuplicateRows(...search, shop().url, { where: 'id > 1' })).toEqual(
      groups.map((group) => ({ ...group, members: group.members.map((member) => ({ ...member, object: undefined })) })),
    );
  });

  test("a rule's queries select its violations", async () => {
    const found = [];
    for (const statement of sessionSetup(dialect)) await shop().execute(statement);
    for (const { rule, queries } of violationQueries(rules, { dialect })) {
      for (const query of queries) found.push(...(await shop().query(query)).map(([id]) => `${rule} ${id}`));
    }
    expect(found.sort()).toEqual(
      rules
        .check(OBJECTS)
        .violations.map(({ rule, id }) => `${rule} ${id}`)
        .sort(),
    );
  });

  describe('a predicate', () => {
    const types = {
      limit: 'Decimal',
      text: 'String',
      count: 'Integer',
      day: 'Date',
      ratio: 'Real',
      codes: 'Set(String)',
      none: 'String?',
    };
    const parameters = { limit: 0.5, text: "it's ? 100%", count: 2, day: '2024-02-15', ratio: 0.25, codes: ['a', 'b'] };
    const library = compile(model, 'context Item def: isDear : Boolean = price > limit', { parameters: types });
    const settings = { parameters, now: new Date('2024-03-15') };

    test.each([
      'isDear',
      'price >= limit or id = count',
      'name = text',
      "code = 'a'",
      'code <> none',
      "code.size() = 1 and name.contains('%')",
      'name.startsWith(text.substring(1, count))',
      'codes->includes(code)',
      'price / count > ratio',
      'added > day and added < Date.today()',
      'added.plusDays(count) > day',
      'shelf.items->size() = count and shelf.items.price->sum() > limit',
      "partOf.shelf.name = 'Top'",
      'Item.allInstances()->exists(other | other <> self and other.code = self.code)',
    ])('%s selects what it does in memory, and NOT the rest', async (expression) => {
      const { ids } = connect(dialect, shop().url);
      const holds = (self: object) =>
        library.evaluate(expression, { ...settings, class: 'Item', self, among: OBJECTS }) === true;
      const idsWhere = (wanted: boolean) => OBJECTS.Item.filter((item) => holds(item) === wanted).map(({ id }) => id);
      // `i1` and `s1` are what the predicate would call its own tables.
      for (const alias of [undefined, 'i1', 's1', 'shelf']) {
        const { sql, values } = predicate(library, 'Item', expression, {
          ...settings,
          dialect,
          alias,
          firstParameter: 2,
        });
        const start = `SELECT id FROM item ${alias ?? ''} WHERE id > ${dialect === 'postgres' ? '$1' : '?'} AND`;
        expect(sql).not.toContain('100%');
        expect(await ids(`${start} ${sql}`, [0, ...values])).toEqual(idsWhere(true));
        expect(await ids(`${start} NOT ${sql}`, [0, ...values])).toEqual(idsWhere(false));
      }
    });

    test('may recurse, on MySQL only once the limit is raised', async () => {
      const { ids, execute } = connect(dialect, shop().url);
      const deep = (options = {}) =>
        predicate(rules, 'Item', 'self->closure(partOf)->size() = 3', { dialect, ...options });
      if (dialect === 'mysql') expect(deep).toThrow(/recursionLimitRaised/);
      for (const statement of sessionSetup(dialect)) await execute(statement);
      const { sql, values } = deep({ recursionLimitRaised: dialect === 'mysql' });
      expect(await ids(`SELECT id FROM item WHERE ${sql}`, values)).toEqual([3]);
    });
  });
});

test.each([
  ['price', { dialect: 'sqlite' }, /must be Boolean, but this is Decimal/],
  ['prize > 0', { dialect: 'sqlite' }, /did you mean 'price'/],
  ['true', { dialect: 'postgre' }, /did you mean 'postgres'/],
  ['true', undefined, /dialect is missing/],
  ['true', { dialect: 'postgres', firstParameter: 0 }, /firstParameter/],
  ['true', { dialect: 'postgres', alias: '' }, /alias/],
])('the predicate %s with %j is refused', (expression, options, message) => {
  const attempt = () => predicate(compile(model, ''), 'Item', expression, options as never);
  expect(attempt).toThrow(OclError);
  expect(attempt).toThrow(message);
});

test.each(DIALECTS_AT_HAND)(
  "a predicate on %s keeps 'a' apart from 'A' without any session setting",
  async (dialect) => {
    const database = await scratchDatabase(dialect);
    onTestFinished(() => database.drop());
    await database.execute(
      "CREATE TABLE tag (id INT PRIMARY KEY, code VARCHAR(9)); INSERT INTO tag VALUES (1, 'A'), (2, 'A'), (3, 'a')",
    );
    const rules = compile({ classes: { Tag: { properties: { id: 'Integer', code: 'String' } } } }, '');
    const { sql } = predicate(rules, 'Tag', 'Tag.allInstances()->exists(o | o.id = 1 and o.code = self.code)', {
      dialect,
      alias: 't',
    });
    expect(await database.query(`SELECT id FROM tag t WHERE ${sql} ORDER BY id`)).toEqual([['1'], ['2']]);
  },
);

test('closures inside closures, which can exhaust the memory of a MariaDB server, are refused there', () => {
  const tree = { classes: { Node: { properties: { id: 'Integer', parent: 'Node?' } } } };
  const rules = compile(tree, `context Node inv Deep: parent${'->closure(parent)'.repeat(5)}->size() < 9`);
  expect(() => violationQueries(rules, { dialect: 'mysql' })).toThrow(/Node::Deep: .*too many other closures/);
  expect(violationQueries(rules, { dialect: 'postgres' })).toHaveLength(1);
});
