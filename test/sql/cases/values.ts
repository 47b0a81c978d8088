// Columns whose own comparisons, arithmetic or spelling differ from OCL's.

const WORDS = "INSERT INTO word VALUES (1, 'é'), (2, 'É'), (3, 'e'), (4, 'e '), (5, 'Z'), (6, 'e')";

const words = (name, on, type, before = '') => ({
  name,
  on: [on],
  tables: `${before} CREATE TABLE word (id INTEGER PRIMARY KEY, body ${type} NOT NULL); ${WORDS}`,
  blames: {
    'Word unique: body': [3, 6],
    "Word inv: body <> 'e'": [3, 6],
    "Word inv: body < 'a'": [1, 2, 3, 4, 6],
    "Word inv: body.toLowerCase() <> 'é'": [1, 2],
    "Word inv: not body.startsWith('E') and not body.matches('z|E')": [],
    "Word inv: body.size() = 1 and body.indexOf('z') = 0": [4],
    'Word inv: Word.allInstances()->one(w | w.body = self.body)': [3, 6],
    'Word inv: Word.allInstances()->select(w | w.body < self.body)->size() <> 4': [2],
  },
  values: {
    'Word.allInstances().body->asSet()->size()': '5',
    'Word.allInstances().body->max()': "'é'",
    'Word.allInstances()->sortedBy(body).id': 'Sequence{5, 3, 6, 4, 2, 1}',
  },
});

const prices = (name, on, type, quote = '') => ({
  name,
  on,
  tables: `CREATE TABLE item (id INTEGER PRIMARY KEY, price ${type} NOT NULL); INSERT INTO item VALUES
    ${['0.1', '0.20', '1.15', '-2.5', '10', '0.2'].map((price, index) => `(${index + 1}, ${quote}${price}${quote})`)}`,
  classes: { Item: { properties: { id: 'Integer', price: 'Decimal(10,2)' } } },
  blames: {
    'Item inv: price * 3 <> 0.3': [1],
    'Item inv: price * 100 <> 115': [3],
    'Item inv: price < 9': [5],
    'Item unique: price': [2, 6],
  },
  values: {
    'Item.allInstances().price->sum()': '9.15',
    'Item.allInstances()->sortedBy(id)->collect(price.round())': 'Sequence{0, 0, 1, -2, 10, 0}',
    'Item.allInstances()->sortedBy(id)->collect(price.floor())': 'Sequence{0, 0, 1, -3, 10, 0}',
    'Item.allInstances()->any(id = 2).price.toString()': "'0.2'",
  },
});

const moments = (name, on, tables) => ({
  name,
  on: [on],
  tables,
  zone: 'Pacific/Auckland',
  blames: {
    'Event inv: plain = zoned': [2],
    "Event inv: zoned <> DateTime('2024-03-01T23:30:00Z')": [1],
    'Event inv: zoned.day() = 1 and plain.day() = 1': [2],
  },
  values: { 'Event.allInstances().zoned->min()': "DateTime('2024-03-01T23:30:00Z')" },
});

export const VALUE_CASES = [
  words('NOCASE', 'sqlite', 'TEXT COLLATE NOCASE'),
  words('RTRIM', 'sqlite', 'TEXT COLLATE RTRIM'),
  words('the C locale', 'postgres', 'text'),
  words('citext', 'postgres', 'citext', 'CREATE EXTENSION citext;'),
  words(
    'a collation that is blind to case and accents',
    'postgres',
    'text COLLATE blind',
    "CREATE COLLATION blind (provider = icu, locale = 'und-u-ks-level1', deterministic = false);",
  ),
  words('no collation', 'duckdb', 'VARCHAR'),
  words('NOCASE and NOACCENT', 'duckdb', 'VARCHAR COLLATE NOCASE.NOACCENT'),
  words('the default collation', 'mysql', 'VARCHAR(9)'),
  words('a binary collation that pads', 'mysql', 'VARCHAR(9) COLLATE utf8mb4_bin'),
  words('latin1', 'mysql', 'VARCHAR(9) CHARACTER SET latin1'),
  words('utf16', 'mysql', 'TEXT CHARACTER SET utf16'),
  {
    name: 'char(n) is read without its padding',
    on: ['postgres', 'mysql'],
    tables: "CREATE TABLE word (id INTEGER PRIMARY KEY, body CHAR(5)); INSERT INTO word VALUES (1, 'ab'), (2, 'AB')",
    blames: { "Word inv: body = 'ab' and body.size() = 2": [2], "Word inv: body <> 'ab '": [] },
  },
  {
    name: 'the wildcards of LIKE and GLOB are plain characters',
    tables: `CREATE TABLE word (id INTEGER PRIMARY KEY, body TEXT NOT NULL);
      INSERT INTO word VALUES (1, 'a%'), (2, 'a_'), (3, 'ab'), (4, '*?[')`,
    blames: {
      "Word inv: not body.startsWith('a%')": [1],
      "Word inv: not body.endsWith('_')": [2],
      "Word inv: not body.contains('*')": [4],
      "Word inv: not 'abc'.startsWith(body)": [3],
      "Word inv: body.endsWith('') and not body.contains('\\\\')": [],
    },
  },
  {
    name: 'division, and arithmetic past the width of a column',
    tables: `CREATE TABLE pair (id INTEGER PRIMARY KEY, a INTEGER NOT NULL, b INTEGER NOT NULL);
      INSERT INTO pair VALUES (1, 7, 2), (2, -7, 2), (3, 1, 0), (4, -2147483648, -1), (5, 1, 3)`,
    blames: {
      'Pair inv: a / b > 3': [2, '3 invalid', 5],
      'Pair check: a / b > 3': [2, 5],
      'Pair inv: b = 0 or a.div(b) * b + a.mod(b) = a': [],
      'Pair inv: a * b < 2147483648 and a.abs() >= 0': [4],
    },
    values: {
      'Pair.allInstances()->select(b <> 0)->sortedBy(id)->collect(a.div(b))': 'Sequence{3, -3, 2147483648, 0}',
      'Pair.allInstances()->select(b = 2)->sortedBy(id)->collect((a / b).round())': 'Sequence{4, -3}',
      'Pair.allInstances()->select(b = 3)->collect(a / b)': 'Bag{0.3333333333333333}',
    },
  },
  {
    name: 'null is a value',
    tables: `CREATE TABLE pair (id INTEGER PRIMARY KEY, a INTEGER, b INTEGER);
      INSERT INTO pair VALUES (1, NULL, NULL), (2, 1, NULL), (3, 1, 1)`,
    blames: { 'Pair inv: a = b': [2], 'Pair unique: b': [], 'Pair unique: b nulls equal': [1, 2] },
    values: { 'Pair.allInstances().a->sum()': 'invalid', 'Pair.allInstances().b->asSet()->size()': '2' },
  },
  prices('decimals', undefined, 'DECIMAL(10, 2)'),
  prices('decimals stored as floats', ['sqlite'], 'DOUBLE PRECISION'),
  prices('decimals stored as text', ['sqlite'], '', "'"),
  ...[['sqlite'], ['postgres', 'mysql', 'duckdb']].map((on) => ({
    name: 'past 64 bits there is the exact answer or an error',
    on,
    tables: `CREATE TABLE big (id INTEGER PRIMARY KEY, n BIGINT NOT NULL);
      INSERT INTO big VALUES (1, 9223372036854775807), (2, 1)`,
    values: Object.fromEntries(
      ['n + 1)->max()', 'n * 2 - n + 1)->max()', 'n)->sum()'].map((rest) => [
        `Big.allInstances()->collect(${rest}`,
        on[0] === 'sqlite' ? /too large/ : '9223372036854775808',
      ]),
    ),
  })),
  {
    name: 'one instant and one day, spelled in several ways',
    on: ['sqlite'],
    zone: 'America/Los_Angeles',
    tables: `CREATE TABLE event (id INTEGER PRIMARY KEY, starts DATETIME NOT NULL, due DATE NOT NULL);
      INSERT INTO event VALUES (1, '2024-03-01 12:00:00', '2024-03-01'), (2, '2024-03-01T12:00:00.000Z', '2024-03-01 00:00:00'),
        (3, '2024-03-01T14:00:00+02:00', '2024-03-01T00:00:00.000Z'), (4, 1709294400, 1709251200),
        (5, 1709294400000, 1709251200000), (6, '2024-03-01 12:00', 2460370.5), (7, '2024-03-01 12:00:00.000001', '2024-03-02'),
        (8, '2024-03-01T13:00+01:00', '2024-03-01'), (9, 2460371.0, '2024-03-01')`,
    blames: { "Event inv: starts = '2024-03-01T12:00:00Z'": [7], "Event inv: due = '2024-03-01'": [7] },
    values: { 'Event.allInstances().starts->asSet()->size()': '2' },
  },
  moments(
    'timestamps under another time zone',
    'postgres',
    `DO $$ BEGIN EXECUTE format('ALTER DATABASE %I SET timezone = %L', current_database(), 'Asia/Tokyo'); END $$;
     CREATE TABLE event (id INTEGER PRIMARY KEY, plain timestamp NOT NULL, zoned timestamptz NOT NULL);
     INSERT INTO event VALUES (1, '2024-03-01 23:30', '2024-03-02 08:30+09'), (2, '2024-03-01 23:30', '2024-03-01 23:30-01')`,
  ),
  moments(
    'timestamps under another time zone',
    'mysql',
    `SET time_zone = '+09:00'; CREATE TABLE event (id INTEGER PRIMARY KEY, plain DATETIME NOT NULL, zoned TIMESTAMP NOT NULL);
     INSERT INTO event VALUES (1, '2024-03-01 23:30', '2024-03-02 08:30'), (2, '2024-03-01 23:30', '2024-03-02 09:30')`,
  ),
  moments(
    'timestamps under another time zone',
    'duckdb',
    `CREATE TABLE event (id INTEGER PRIMARY KEY, plain TIMESTAMP_NS NOT NULL, zoned TIMESTAMPTZ NOT NULL);
     INSERT INTO event VALUES (1, '2024-03-01 23:30:00.0000009', '2024-03-02 08:30:00+09'), (2, '2024-03-01 23:30:00', '2024-03-01 23:30:00-01')`,
  ),
  {
    name: 'where DuckDB would round, or go over to doubles',
    on: ['duckdb'],
    tables: `CREATE TABLE wide (id INTEGER PRIMARY KEY, fine DECIMAL(38, 6), coarse DECIMAL(38, 2), small DECIMAL(18, 3),
        part DECIMAL(1, 1), huge HUGEINT, below BIGINT, word VARCHAR);
      INSERT INTO wide VALUES (1, 1.555555, 1, 999999999999999.999, 0.5, ${'9'.repeat(38)}, -9007199254740995, '~1ßẞ')`,
    values: Object.fromEntries(
      Object.entries({
        'if id = 1 then fine else coarse endif': '1.555555',
        'small * small': '999999999999999998000000000000.000001',
        'huge.div(coarse.floor() + 1)': `4${'9'.repeat(37)}`,
        '(below - 0) / 1 = -9007199254740996e0': 'true',
        'part.toString()': "'0.5'",
        'word.toUpperCase()': "'~1ßẞ'",
        '(part * 1e308 * 10 * 0).oclIsInvalid()': 'true',
        [`${'part / 1 + '.repeat(40)}0`]: '20',
        'huge + huge': /too large/,
      }).map(([text, value]) => [`Wide.allInstances()->collect(${text})->any(true)`, value]),
    ),
  },
  {
    name: 'values that OCL does not have',
    on: ['duckdb'],
    tables: `CREATE TABLE probe (id INTEGER PRIMARY KEY, level FLOAT, day DATE, moment TIMESTAMPTZ);
      INSERT INTO probe VALUES (1, 0.1, '2024-01-01', '2024-01-01'), (2, 'NaN', 'infinity', '-infinity')`,
    values: {
      'Probe.allInstances()->select(level.oclIsInvalid() and day.oclIsInvalid() and moment.oclIsInvalid()).id':
        'Bag{2}',
      'Probe.allInstances()->any(id = 1).level': '0.1',
    },
  },
  {
    name: 'unsigned numbers',
    on: ['mysql'],
    tables: `CREATE TABLE stock (id BIGINT UNSIGNED PRIMARY KEY, held INT UNSIGNED NOT NULL, sold BIGINT UNSIGNED NOT NULL);
      INSERT INTO stock VALUES (18446744073709551615, 1, 2), (18446744073709551614, 2, 1)`,
    blames: {
      'Stock inv: held - sold >= 0': ['18446744073709551615'],
      'Stock inv: 1 - held = 0 and -sold < 0': ['18446744073709551614'],
    },
    values: { 'Stock.allInstances().id->sum()': '36893488147419103229' },
  },
];
