import { join } from 'node:path';
import { expect, test } from 'vitest';
import { backEndsFor, inDuckdb } from './support.js';

const lines = (...rows) => `${rows.join('\n')}\n`;
const jsonLines = (...objects) => lines(...objects.map((object) => JSON.stringify(object)));
const many = (count, row) => Array.from({ length: count }, (_, index) => row(index + 1)).join('\n');

/** Makes every object a violation whose message quotes these values. */
const showing = (className, ...names) =>
  lines(
    ...names.map(
      (name) => `context ${className} inv: Sequence{self.${name}}->isEmpty() or self.${name} <> self.${name}`,
    ),
  );

const CLASSES = {
  Spec: { properties: { id: 'Integer', project: 'String', items: { type: 'Set(Item)', max: 2 } } },
  Item: {
    table: 'legacy',
    properties: {
      id: 'Integer',
      code: { type: 'String', column: 'ITEM_CD' },
      status: 'Status?',
      price: 'Decimal(5,2)?',
      due: 'Date?',
      paid: 'Boolean?',
      spec: { type: 'Spec', opposite: 'items' },
    },
  },
};
const declared = { classes: CLASSES, enums: { Status: ['DRAFT', 'SENT'] } };
const ITEM_RULES = `${showing('Item', 'code', 'status', 'price', 'due', 'paid', 'spec', 'spec.project')}
  context Item unique: spec.project, code
  context Spec inv: items->size() = 1
  context Spec inv: items->isUnique(code)`;

const CASES = {
  'types that only a late row shows': {
    data: {
      'parts.csv': lines(
        'id,code,price,size,made,ok',
        many(30_000, (id) => `${id},${id},${id},${id},2024-01-01,${id % 2}`),
        '0,007,0.1,n/a,2024-01-01 10:00:00,true',
      ),
    },
    rules: "context Part inv: code <> '007' and price + 0.2 <> 0.3 inv: size <> '12' inv: id > 2 or not ok",
  },
  'numbers and dates in many spellings': {
    data: {
      'readings.csv': lines(
        'Reading ID;Whole;Long;Double;Exact;Comma;Grouped;Day;Moment;Flag;Empty;Bits',
        '1;5.00;123456789012345678901234567890;0.30000000000000004;0.1234567890123456789;1,5;1.234;31/01/2024;2024-03-01T10:00:00.1234567+02:00;WAHR;;0',
        '2;-0;-7;1e-9;12;"1.234,50";12.000;03/04/2024;1969-12-31 23:59:59.9999999;0;;1',
        '3;+4.0;0;2.5;1.50;3,00;7,5;2024-02-29;1500-03-01T00:30:00+01;false;;1',
      ),
    },
    rules: showing(
      'Reading',
      'whole',
      'long',
      'double',
      'exact',
      'comma',
      'grouped',
      'day',
      'moment',
      'flag',
      'empty',
      'bits',
    ),
  },
  'references, links and classes without ids': {
    data: {
      'authors.csv': lines('id,name,parent_id', '007,Ann,', '12,Bo,007', 'x,Cy,x'),
      'books.tsv': lines('book_id\ttitle\tauthor_id', '1\tA\t12', '2\tB\t12', '3\tC\t7', '4\tD\t'),
      'tags.jsonl': jsonLines({ id: 1, label: 'a' }, { id: 2, label: 'b' }),
      'book_tags.csv': lines('book_id,tag_id', '1,1', '1,1', '', '1,2', '2,9', '9,1'),
      'notes.csv': 'id,body\n',
    },
    rules: `${showing('Book', 'author', 'author.name', 'authorId')} context Book inv: tags->size() = 1
      context BookTag unique: book, tag context Author inv: parent->closure(parent)->excludes(self) inv: books->notEmpty()`,
  },
  'amounts of money, and references to a table without rows': {
    data: {
      'shops.csv': 'id,name\n',
      'sales.csv': lines(
        'id,sum,shop_id',
        many(20, (id) => `${id},$${id}.10,`),
        '21,($2.50),3',
      ),
    },
    rules: 'context Sale inv: sum > 0',
  },
  'references that are mostly no ids': {
    data: {
      'teams.csv': lines('id', '1', '2'),
      'players.csv': lines(
        'id,team_id',
        many(20, (id) => `${id},T${id}`),
        '21,2',
        '22,02',
      ),
    },
    rules: 'context Team inv: players->isEmpty()',
  },
  'bad cells, dangling references and missing values': {
    ...declared,
    data: {
      'Specs.csv': lines('ID,Project,Remark', '1,Bridge,x', '2,,y'),
      'items.csv': lines(
        'id,ITEM_CD,status,price,due,paid,spec_id',
        '1,A,DRAFT,1.50,2024-02-29,yes,1',
        '2,A,DRAFTT,1.505,2023-02-29,2,1',
        '3,,,1000,20240131,0,9',
        '4,007,SENT,abc,2024-01-01T00:00:00Z,,x',
        '5,B,SENT,-999.99,2024-01-01T10:00:00Z,1,',
        '6,B,SENT,+0.5,,TRUE,1.0',
      ),
    },
    rules: ITEM_RULES,
  },
  'ids that are repeated, bad or missing': {
    ...declared,
    data: {
      'specs.csv': lines('id,project', '1,Bridge', '1,Tower', 'x,Mill', ',Dam', '7,Bridge'),
      'items.csv': lines('id,code,spec', '5,A,1', '5,B,1', '6,A,7', '5,A,2'),
      'Item.jsonl': jsonLines({ id: 6, code: 'Z', spec: 7 }),
    },
    rules: `${ITEM_RULES} context Spec inv: project = '' inv: Spec.allInstances()->isUnique(id)`,
  },
  'composite ids, and one to one': {
    classes: {
      Person: { properties: { id: 'String', passport: 'Passport' } },
      Passport: {
        id: ['person', 'issued'],
        properties: { issued: 'Date', person: { type: 'Person', opposite: 'passport' } },
      },
    },
    data: {
      'people.csv': lines('id', 'ann', 'bo', "o'c"),
      'passports.csv': lines('person,issued', 'ann,2020-01-01', 'bo,2020-01-01', 'bo,2020-01-01', "z'd,2021-01-01"),
    },
    rules: `${showing('Person', 'passport.issued')} ${showing('Passport', 'person')}`,
  },
  'JSON with a model': {
    ...declared,
    data: {
      'specs.json': JSON.stringify(
        [
          { id: 1, project: 'a"\\\né' },
          { id: '2', project: 5 },
        ],
        null,
        1,
      ),
      'items.jsonl': jsonLines(
        { id: 1, code: '', price: '1.50', due: '2024-01-01', paid: true, spec: 1, extra: { a: [1] } },
        { id: 2, code: '12', price: 1.505, due: 20240101, paid: 1, specId: undefined, spec: '2', status: 3 },
        { id: 3, code: null, price: true, paid: 'yes', spec: 1.5 },
      ),
    },
    rules: ITEM_RULES,
  },
  'JSON without one': {
    data: {
      'events.ndjson': lines(
        '{"id":1,"a/b":"007","sum":12345678901234567890.123456789,"at":"2024-01-01T10:00:00Z","ratio":1e-7,"mixed":1}',
        '',
        '{"id":9007199254740993,"late":true,"a/b":"12","sum":0.10,"at":"2024-01-02","ratio":2,"mixed":"2","ID2":"x\\": 1234567890123456789"}',
      ),
    },
    rules: showing('Event', 'aB', 'sum', 'at', 'ratio', 'late', 'mixed', 'id2'),
  },
  'a file as a spreadsheet saves it': {
    data: {
      'staff.csv':
        '\ufeffStaff list,,\r\n\r\nid,full name,note\r\n1, Ann\u00a0 ,3" nail\r\n,,\r\nid,full name,note\r\n2,"Bo, Jr",NULL\r\n3,Cy\r\n',
      'rooms.csv': '\ufeffname,note\r\n" a ","two\r\nlines"\r\n"b",""\r\n',
    },
    flags: { nullText: 'NULL' },
    rules: `${showing('Staff', 'fullName', 'note')} ${showing('Room', 'name', 'note')}`,
  },
  'the options that settle what is ambiguous': {
    data: { 'sales.csv': lines('x', 'id|sum|day', '1|1,234|03/04/2024', '2|1.500|04/04/2024') },
    flags: { delimiter: '|', headerLine: 2, decimalMark: 'comma', dateOrder: 'mdy' },
    rules: showing('Sale', 'sum', 'day'),
  },
  'paths and headers that look like patterns and SQL': {
    data: {
      "it's[1]*.csv": lines('id,"a""; DROP TABLE x; --",place,rowid,__proto__', "1,');--,2,3,4"),
      "it's1x.csv": lines('id', '5', '6'),
    },
    rules: '',
  },
};

test.for(Object.entries(CASES))('as in memory: %s', async ([, given]) => {
  const { inMemory, onDuckdb } = backEndsFor(given);
  const expected = await inMemory();
  expect(expected.violations.length > 0).toBe(given.rules !== '');
  expect(await onDuckdb()).toEqual(expected);
});

test.for([
  ['a.csv', lines('id,day', '1,03/04/2024'), /a\.csv.*the date '03\/04\/2024' is ambiguous/],
  ['a.csv', lines('id,sum', '1,"1,234"'), /the number '1,234' is ambiguous/],
  ['a.csv', Buffer.from('id,name\n1,René\n', 'latin1'), /not text in UTF-8/],
  [
    'a.csv',
    Buffer.from(
      lines(
        'id,name',
        many(40_000, (id) => `${id},Bo`),
        '0,René',
      ),
      'latin1',
    ),
    /cannot check.*unicode/is,
  ],
  ['a.csv', Buffer.from('\ufeffid\n1\n', 'utf16le'), /not text in UTF-8/],
  ['a.csv', lines('id,name', '1,a', '2,b', '3,c,d'), /cannot check.*Line: 4/s],
  ['a.csv', lines('id,name', '1,a', '2,"b'), /cannot check.*unterminated quote/s],
  ['a.csv', lines('id,name', '1," a"', '2, b'), /spaces inside quotes/],
  ['a.csv', lines('name,sum', 'a,1', 'b,2', 'Total,3'), /may hold totals/],
  ['a.csv', lines('id,sum', `1,${'9'.repeat(39)}`), /more than the 38 digits/],
  [
    'a.csv',
    lines(
      'id,sum',
      many(51_000, (id) => `${id},+${id}.5`),
    ),
    /more than 50,000 different cells/,
  ],
  ['a.jsonl', jsonLines({ id: 1, address: { town: 'x' } }), /'address' holds lists or nested objects/],
  ['a.jsonl', lines('{"id":1,"id":2}'), /a key twice/],
  ['a.jsonl', lines('{"id":1}', '[1]'), /no object/],
  ['a.jsonl', lines('{"id":1}', '{"id":'), /cannot check.*Malformed JSON/s],
  ['a.csv', lines('id,gone', '1,\\N', '2,2024-01-01'), /\\N may be text or no value/],
  ['a.yaml', '- id: 1\n', /not YAML/],
  ['a.parquet', 'id\n1\n', /cannot check.*Parquet/s],
])('%s is refused rather than misread (%#)', async ([name, content, message]) => {
  await expect(backEndsFor({ data: { [name]: content } }).onDuckdb()).rejects.toThrow(message);
});

test.for([{}, declared])('Parquet gives what the same rows give as CSV (%#)', async (model) => {
  const tables = {
    specs: "(1, 'Bridge'), (2, 'Tower'), (2, 'Mill')) t(id, project)",
    items: `(1, '007', 'DRAFT', 1.50, DATE '2024-02-29', TRUE, 1), (2, '007', 'LOST', 1.505, NULL, FALSE, 1),
      (3, NULL, NULL, NULL, NULL, NULL, 9)) t(id, code, status, price, due, paid, spec_id)`,
  };
  const outcomes = [];
  for (const format of ['csv', 'parquet']) {
    const { path, inMemory, onDuckdb } = backEndsFor({ ...model, data: {}, rules: ITEM_RULES });
    for (const [name, rows] of Object.entries(tables))
      await inDuckdb(`COPY (FROM (VALUES ${rows}) TO '${join(path, `${name}.${format}`)}'`);
    outcomes.push(await (format === 'csv' ? inMemory() : onDuckdb()));
  }
  expect(outcomes[1]).toEqual(outcomes[0]);
});

test('in Parquet, a key that is stored as a double refers to a whole id only', async () => {
  const { path, onDuckdb } = backEndsFor({
    data: { 'teams.csv': 'id\n2\n' },
    rules: 'context Team inv: players->size() = 1',
  });
  await inDuckdb(`COPY (FROM (VALUES (1, 2e0), (2, 1.5e0)) t(id, team_id)) TO '${join(path, 'players.parquet')}'`);
  expect((await onDuckdb()).violations).toEqual([
    'Player.team 2  structure: team is 1.5, but must be a Team or its id',
  ]);
});

test('in Parquet, NaN and an infinite date are faults of structure', async () => {
  const { path, onDuckdb } = backEndsFor({ data: {}, rules: 'context Probe inv: level > 0' });
  const rows = "(1, 'NaN'::DOUBLE, 'infinity'::DATE), (2, 0.5, DATE '2024-01-01')";
  await inDuckdb(`COPY (FROM (VALUES ${rows}) t(id, level, day)) TO '${join(path, 'probes.parquet')}'`);
  expect((await onDuckdb()).violations.map((each) => each.replace(/: .*/, ''))).toEqual([
    'Probe.day 1  structure',
    'Probe.level 1  structure',
    'Probe::inv1 1  invalid',
  ]);
});
