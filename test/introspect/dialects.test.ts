import { describe, expect, test } from 'vitest';
import { identifier, sql } from '../../src/code/sql.js';
import { resolveModel } from '../../src/model/define.js';
import { withSnapshot } from '../../src/sql/drivers/index.js';
import { modelFromCatalog, readCatalog } from '../../src/sql/introspect/index.js';
import { DIALECTS_AT_HAND } from '../databases/index.js';
import { databaseWith, rowsOf } from '../drivers/support.js';
import { catalogOf, inferred } from './support.js';

const typesOf = (catalog, name) =>
  Object.fromEntries(catalog.table({ name }).columns.map((column) => [column.name, column.type]));

describe('PostgreSQL', () => {
  test('enums, domains and arrays', async () => {
    const { classes, enums, catalog } = await inferred(
      'postgres',
      `CREATE TYPE mood AS ENUM ('sad', 'PG-13'); ALTER TYPE mood ADD VALUE 'ok' AFTER 'sad';
       CREATE TYPE nothing AS ENUM (); CREATE TYPE pair AS (a int);
       CREATE DOMAIN amount AS numeric(9,2); CREATE DOMAIN price AS amount NOT NULL;
       CREATE TABLE moods (id uuid PRIMARY KEY, now mood, past mood[], cost price, costs numeric(5,1)[], round numeric(2,-3),
         free numeric, code char(3), note text COLLATE "C", seen timestamptz, doc jsonb, docs jsonb[], two pair, gone int,
         empty nothing, spot point, small real);
       ALTER TABLE moods DROP gone`,
    );
    expect(enums).toEqual({ MoodEnum: ['sad', 'ok', 'PG-13'] });
    expect(classes.Mood.properties).toEqual({
      id: 'String',
      now: 'MoodEnum?',
      past: 'Sequence(MoodEnum?)',
      cost: 'Decimal(9,2)',
      costs: 'Sequence(Decimal(5,1)?)',
      round: 'Decimal(5,0)?',
      free: 'Decimal?',
      code: 'String?',
      note: 'String?',
      seen: 'DateTime?',
      doc: 'Unsupported?',
      docs: 'Unsupported?',
      two: 'Unsupported?',
      empty: 'String?',
      spot: 'Unsupported?',
      small: 'Real?',
    });
    expect(typesOf(catalog, 'moods')).toMatchObject({
      id: { family: 'textLike' },
      code: { family: 'textLike', comparesExactly: false },
      note: { family: 'text', comparesExactly: true, collation: 'C' },
      seen: { family: 'zoned' },
      small: { family: 'float' },
    });
  });

  test('partitions fold into their parent, and extensions are left out', async () => {
    const { classes, catalog } = await inferred(
      'postgres',
      `CREATE EXTENSION citext; CREATE TABLE lent (x int); ALTER EXTENSION citext ADD TABLE lent;
       CREATE TABLE shop (id int PRIMARY KEY, name citext);
       CREATE TABLE sale (id int PRIMARY KEY, shop_id int) PARTITION BY RANGE (id);
       CREATE TABLE sale_low PARTITION OF sale FOR VALUES FROM (0) TO (9);
       CREATE TABLE sale_rest PARTITION OF sale DEFAULT PARTITION BY HASH (id);
       CREATE TABLE sale_rest_0 PARTITION OF sale_rest FOR VALUES WITH (MODULUS 1, REMAINDER 0);
       ALTER TABLE sale_rest_0 ADD FOREIGN KEY (shop_id) REFERENCES shop;
       CREATE TABLE refund (id int PRIMARY KEY, sale_id int REFERENCES sale);
       CREATE TABLE refund_2007 () INHERITS (refund);
       CREATE MATERIALIZED VIEW total AS SELECT count(*) AS sales FROM sale`,
    );
    expect(Object.keys(classes)).toEqual(['Refund', 'Sale', 'Shop', 'Total']);
    expect(classes.Sale.properties).toMatchObject({ shop: { type: 'Shop?' }, refunds: 'Set(Refund)' });
    expect(classes.Shop.properties.name).toBe('String?');
    expect(catalog.table({ name: 'sale' })).toMatchObject({ kind: 'partitioned', primaryKey: ['id'], foreignKeys: [] });
    expect(catalog.table({ name: 'refund' }).foreignKeys).toMatchObject([
      { target: { name: 'sale' }, isTrusted: false },
    ]);
  });

  test('other schemas, partial indexes and keys that are not valid', async () => {
    const { classes, catalog } = await inferred(
      'postgres',
      `CREATE SCHEMA archive; CREATE TABLE orders (id int PRIMARY KEY, a int, b text);
       CREATE TABLE archive.orders (id int); CREATE TABLE archive.boxes (id int);
       ALTER TABLE archive.orders ADD FOREIGN KEY (id) REFERENCES orders NOT VALID;
       CREATE UNIQUE INDEX ON orders (b) WHERE a > 0; CREATE UNIQUE INDEX ON orders (a, lower(b), id);
       CREATE UNIQUE INDEX ON orders (b, a) INCLUDE (id)`,
    );
    expect(classes).toMatchObject({ ArchiveOrder: { schema: 'archive', table: 'orders' }, Box: { schema: 'archive' } });
    expect(classes.Order.schema).toBeUndefined();
    expect(catalog.table({ name: 'boxes' })).toBeUndefined();
    expect(catalog.table({ schema: 'archive', name: 'orders' }).foreignKeys[0].isTrusted).toBe(false);
    expect(catalog.table({ name: 'orders' }).indexes).toEqual([
      { columns: ['id'], isUnique: true },
      { columns: ['a'], isUnique: false },
      { columns: ['b', 'a'], isUnique: true },
    ]);
  });

  test('a collation changes case even under the C locale', async () => {
    const { url } = await databaseWith('postgres', 'SELECT 1', { locale: 'C' });
    const { caseCollation } = await withSnapshot(url, {}, readCatalog);
    const lowered = sql`SELECT lower('ÉI'), lower('ÉIΣ' COLLATE ${identifier(caseCollation)})`;
    expect(await rowsOf(url, lowered)).toEqual([['Éi', 'éiσ']]);
  });
});

describe.runIf(DIALECTS_AT_HAND.includes('mysql'))('MySQL', () => {
  test('Booleans, unsigned numbers, enums and collations', async () => {
    const { classes, enums, catalog } = await inferred(
      'mysql',
      `CREATE TABLE film (id BIGINT UNSIGNED PRIMARY KEY, a TINYINT(1), b BIT(1), c TINYINT, d BIT(8), e TIMESTAMP NULL,
         f VARCHAR(5) COLLATE utf8mb4_bin, rating ENUM('it''s', 'a,b', 'x\\\\y', 'é') NOT NULL, g VARBINARY(4), h YEAR)
       PARTITION BY HASH (id) PARTITIONS 2`,
    );
    expect(enums).toEqual({ FilmRating: ["it's", 'a,b', 'x\\y', 'é'] });
    expect(Object.values(classes.Film.properties).join(' ')).toBe(
      'Integer Boolean? Boolean? Integer? Unsupported? DateTime? String? FilmRating Unsupported? Integer?',
    );
    expect(typesOf(catalog, 'film')).toMatchObject({
      id: { precision: 20, isUnsigned: true },
      e: { family: 'zoned' },
      f: { comparesExactly: false, collation: 'utf8mb4_bin' },
    });
  });

  test('another database is read where a key or the model leads', async () => {
    const other = await databaseWith('mysql', 'CREATE TABLE shop (id INT PRIMARY KEY); CREATE TABLE spare (id INT)');
    const schema = new URL(other.url).pathname.slice(1);
    const { classes } = await inferred(
      'mysql',
      `CREATE TABLE sale (shop_id INT, FOREIGN KEY (shop_id) REFERENCES ${schema}.shop (id))`,
    );
    expect(Object.keys(classes)).toEqual(['Sale', 'Shop']);
    expect(classes.Shop.schema).toBe(schema);

    const { url } = await databaseWith('mysql');
    const model = resolveModel({ classes: { Spare: { schema } } });
    const catalog = await withSnapshot(url, {}, (session) => readCatalog(session, model));
    expect(catalog.column({ schema, name: 'spare' }, 'id')).toBeDefined();
  });
});

describe('SQLite', () => {
  test('declared types, affinities and which keys allow null', async () => {
    const catalog = await catalogOf(
      'sqlite',
      `CREATE TABLE a (id INTEGER PRIMARY KEY AUTOINCREMENT, b NVARCHAR(9), c NUMERIC(10, 2), d DATETIME, e, f UUID, g POINT);
       CREATE TABLE b (id INT PRIMARY KEY, name TEXT COLLATE NOCASE);
       CREATE TABLE c (id TEXT PRIMARY KEY, e ANY) STRICT, WITHOUT ROWID`,
    );
    expect(typesOf(catalog, 'a')).toMatchObject({
      b: { family: 'text', affinity: 'text', comparesExactly: true },
      c: { family: 'decimal', affinity: 'numeric', precision: 10, scale: 2 },
      d: { family: 'timestamp', affinity: 'numeric' },
      e: { family: 'other', affinity: 'blob' },
      f: { family: 'textLike' },
      g: { family: 'other', affinity: 'integer' },
    });
    expect(typesOf(catalog, 'b').name.comparesExactly).toBe(false);
    expect(typesOf(catalog, 'c').e.affinity).toBe('blob');
    expect(['a', 'b', 'c'].map((name) => catalog.column({ name }, 'id').nullable)).toEqual([false, true, false]);
    expect([...modelFromCatalog(catalog).classes.keys()]).toEqual(['A', 'B', 'C']);
  });

  test('loosely written keys, broken views and virtual tables', async () => {
    const { classes, catalog } = await inferred(
      'sqlite',
      `CREATE TABLE Line (n INT, Doc INT, name TEXT, PRIMARY KEY (Doc, n));
       CREATE TABLE part (a INT, b INT, c INT REFERENCES gone, d TEXT REFERENCES line (NAME), e INT REFERENCES line,
         FOREIGN KEY (A, B) REFERENCES LINE, FOREIGN KEY (b, a) REFERENCES line (N, DOC));
       CREATE VIEW broken AS SELECT * FROM gone; CREATE VIRTUAL TABLE search USING fts5(body)`,
    );
    expect(Object.keys(classes)).toEqual(['Line', 'Part', 'Search']);
    expect(Object.keys(classes.Part.properties)).toEqual(['a', 'b', 'c', 'd', 'e', 'line']);
    expect(classes.Part.properties.line.column).toEqual(['a', 'b']);
    expect(Object.keys(classes.Search.properties)).toEqual(['body']);
    expect(catalog.table({ name: 'PART' }).foreignKeys).toContainEqual(
      expect.objectContaining({ columns: ['a', 'b'], target: { name: 'Line' }, references: ['Doc', 'n'] }),
    );
  });
});
