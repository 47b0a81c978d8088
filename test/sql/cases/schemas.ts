// Keys, names and shapes of tables that random models don't have. Backticks stand for the dialect's quotes.

const [FIRST, SECOND] = ['00000000-0000-4000-8000-00000000000a', 'ffffffff-0000-4000-8000-000000000001'];

const keyed = (name, on, type, [first, second]) => ({
  name,
  on,
  tables: `CREATE TABLE team (id ${type} PRIMARY KEY);
    CREATE TABLE player (id INTEGER PRIMARY KEY, team_id ${type}, FOREIGN KEY (team_id) REFERENCES team (id));
    INSERT INTO team VALUES ('${first}'), ('${second}');
    INSERT INTO player VALUES (1, '${second}'), (2, '${second}'), (3, NULL), (4, NULL)`,
  blames: {
    'Team inv: players->notEmpty()': [first],
    'Team inv: players->size() < 2': [second],
    'Player unique: team': [1, 2],
    'Player unique: team nulls equal': [1, 2, 3, 4],
    'Player inv: team = Team.allInstances()->any(true)': [1, 2, 3, 4],
    'Player inv: Player.allInstances()->select(p | p.team = self.team)->size() = 2': [],
  },
  values: { 'Player.allInstances().team->asSet()->size()': '2' },
});

const RING = Array.from({ length: 1500 }, (_, id) => `(${id}, ${(id + 1) % 1500})`);

export const SCHEMA_CASES = [
  keyed('ids that a double cannot tell apart', undefined, 'BIGINT', ['9007199254740992', '9007199254740993']),
  keyed('uuid keys', ['postgres'], 'uuid', [FIRST, SECOND]),
  keyed('uuid keys as text', undefined, 'CHAR(36)', [FIRST, SECOND]),
  keyed('dates as keys', undefined, 'DATE', ['2024-02-29', '2024-03-01']),
  {
    name: 'a ring of 1,500',
    tables: `CREATE TABLE node (id INTEGER PRIMARY KEY, next_id INTEGER); INSERT INTO node VALUES ${RING}, (-1, 0)`,
    classes: { Node: { properties: { id: 'Integer', next: 'Node?' } } },
    values: { 'Node.allInstances()->select(id = -1)->closure(next)->size()': '1501' },
  },
  {
    name: 'a table without a key',
    tables: `CREATE TABLE entry (amount INTEGER, note VARCHAR(9));
      INSERT INTO entry VALUES (3, 'c'), (1, 'a'), (1, 'a'), (2, 'b')`,
    blames: { 'Entry unique: amount, note': [0, 1], 'Entry inv: amount < 3': [3] },
    values: { 'Entry.allInstances()->size()': '4', 'Entry.allInstances().amount->sum()': '7' },
  },
  {
    name: 'a view',
    tables: `CREATE TABLE sale (id INTEGER PRIMARY KEY, shop INTEGER, amount INTEGER);
      INSERT INTO sale VALUES (1, 1, 5), (2, 1, 6), (3, 2, 7);
      CREATE VIEW taking AS SELECT shop AS id, SUM(amount) AS amount FROM sale GROUP BY shop`,
    classes: { Taking: { properties: { id: 'Integer', amount: 'Integer' } } },
    blames: { 'Taking inv: amount > 10': [2] },
  },
  {
    name: 'tables of one name in two schemas',
    on: ['postgres'],
    tables: `CREATE SCHEMA archive; CREATE TABLE sale (id INTEGER PRIMARY KEY);
      CREATE TABLE archive.sale (id INTEGER PRIMARY KEY, successor_id INTEGER REFERENCES public.sale);
      INSERT INTO sale VALUES (1), (2); INSERT INTO archive.sale VALUES (2, 1), (3, NULL)`,
    blames: { 'ArchiveSale inv: successor <> null': [3], 'Sale inv: archiveSales->notEmpty()': [2] },
  },
  {
    name: 'a foreign key to a column that is not the primary key',
    tables: `CREATE TABLE country (id INTEGER PRIMARY KEY, code VARCHAR(2) UNIQUE, people INTEGER NOT NULL);
      CREATE TABLE city (id INTEGER PRIMARY KEY, country VARCHAR(2), people INTEGER NOT NULL,
        FOREIGN KEY (country) REFERENCES country (code));
      INSERT INTO country VALUES (1, 'fr', 10), (2, 'de', 3), (3, NULL, 1);
      INSERT INTO city VALUES (1, 'de', 2), (2, 'de', 4), (3, 'fr', 1), (4, NULL, 1)`,
    blames: {
      'City inv: people <= country.people': [2, '4 invalid'],
      'City unique: country': [1, 2],
      'Country inv: cities.people->sum() <= people': [2],
      'Country inv: cities->notEmpty() and cities->forAll(c | c.country = self)': [3],
    },
  },
  {
    name: 'one to one',
    tables: `CREATE TABLE person (id INTEGER PRIMARY KEY);
      CREATE TABLE passport (id INTEGER PRIMARY KEY, person_id INTEGER UNIQUE, pages INTEGER NOT NULL,
        FOREIGN KEY (person_id) REFERENCES person (id));
      INSERT INTO person VALUES (1), (2), (3); INSERT INTO passport VALUES (7, 1, 32), (8, 2, 0), (9, NULL, 1)`,
    classes: {
      Person: { properties: { id: 'Integer', passport: 'Passport?' } },
      Passport: { properties: { id: 'Integer', pages: 'Integer', person: { type: 'Person?', opposite: 'passport' } } },
    },
    blames: { 'Person inv: passport.pages > 0': [2, '3 invalid'], 'Person inv: passport <> null': [3] },
  },
  ...Object.entries({ Set: [2, 3], Bag: [3, 4] }).map(([kind, [size, sum]]) => ({
    name: `a link table with repeats, as a ${kind}`,
    tables: `CREATE TABLE post (id INTEGER PRIMARY KEY); CREATE TABLE tag (id INTEGER PRIMARY KEY);
      CREATE TABLE post_tag (post_id INTEGER NOT NULL, tag_id INTEGER NOT NULL);
      INSERT INTO post VALUES (1), (2); INSERT INTO tag VALUES (1), (2); INSERT INTO post_tag VALUES (1, 1), (1, 1), (1, 2)`,
    classes: {
      Tag: { properties: { id: 'Integer' } },
      Post: {
        properties: {
          id: 'Integer',
          tags: { type: `${kind}(Tag)`, through: { table: 'post_tag', from: 'post_id', to: 'tag_id' } },
        },
      },
    },
    blames: {
      [`Post inv: tags->size() = ${size} and tags.id->sum() = ${sum}`]: [2],
      'Post distinct: tags': kind === 'Bag' ? [1] : [],
      'Post inv: tags->forAll(a, b | a <> b implies a.id <> b.id)': [],
    },
    values: { 'Post.allInstances().tags->asSet()->size()': '2', 'Post.allInstances().tags->size()': String(size) },
  })),
  {
    name: 'names with quotes, placeholders and keywords in them',
    tables: `CREATE TABLE \`it's $1?\` (\`select\` INTEGER PRIMARY KEY, \`100% ?\` VARCHAR(9), \`a.b :c\` INTEGER);
      INSERT INTO \`it's $1?\` VALUES (1, '?', 2), (2, '$1 %s', 2), (3, 'it''s', NULL)`,
    classes: {
      Odd: {
        table: "it's $1?",
        properties: {
          id: { type: 'Integer', column: 'select' },
          name: { type: 'String', column: '100% ?' },
          parent: { type: 'Odd?', column: 'a.b :c', opposite: 'children' },
        },
      },
    },
    blames: {
      "Odd inv: Set{'?', 'it\\'s'}->includes(name)": [2],
      "Odd inv: parent.name <> '$1 %s'": [1, 2, '3 invalid'],
      'Odd inv: children->closure(children)->excludes(self)': [2],
      'Odd unique: parent': [1, 2],
    },
  },
  {
    name: 'names that the queries use themselves',
    tables: `CREATE TABLE repeated (key1 INTEGER PRIMARY KEY, value INTEGER, size INTEGER, overlapping INTEGER);
      INSERT INTO repeated VALUES (1, 1, 5, 1), (2, 1, 6, 1), (3, 7, 8, 1)`,
    blames: {
      'Repeated unique: value': [1, 2],
      'Repeated disjoint: value .. size per overlapping': [1, 2],
      'Repeated inv: Repeated.allInstances()->select(r | r.value = self.value).size->sum() = 8': [1, 2],
    },
  },
];
