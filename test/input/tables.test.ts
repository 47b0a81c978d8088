import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { load, refusal, rowModel } from './load.js';

const MODEL = rowModel({ id: 'Integer', name: 'String', price: 'Decimal' });
const ROWS = [
  { id: 1, name: 'Bolt', price: 2.5 },
  { id: 2, name: 'Nut', price: 12 },
];

describe.each([
  ['declared', MODEL],
  ['inferred', {}],
])('with a model that is %s', (_, model) => {
  test.each([
    ['id,name,price\n1,Bolt,2.5\n2,Nut,12\n', [2, 3]],
    ['\ufeffid;name;price\r\n1;Bolt;2,5\r\n\r\n;;\r\n2;Nut;12', [2, 5]],
    ['id\tname\tprice\r1\tBolt\t2.5\r2\tNut\t12\r', [2, 3]],
    ['id|name|price\n1|Bolt|2.5\n2|Nut|12', [2, 3]],
    ['"id", "name ", "price"\n"1", "Bolt", "2,5"\n 2 , Nut , 12 ', [2, 3]],
    ['sep=;\nid;name;price;\n1;Bolt;2.5;\n2;Nut;12;', [3, 4]],
    ['Parts\n\nid,name,price\n1,Bolt,2.5\n2,Nut,12', [4, 5]],
    ['Parts, by id;;\nid;name;price\n1;Bolt;2,5\n2;Nut;12', [3, 4]],
    ['# exported today\n# by hand\nid,name,price\n1,Bolt,2.5\n2,Nut,12', [4, 5]],
    [',id,name,price\n0,1,Bolt,2.5\n1,2,Nut,12', [2, 3]],
    ['id,name,price\n1,Bolt,2.5\nid,name,price\n2,Nut,12', [2, 4]],
    ['id,name,price,note\r\n1,Bolt,2.5,"a\r\n\r\nb"\r\n2,Nut,12,3" long', [2, 5]],
  ])('reads %j', (text, lines) => {
    const { objects, locate, warnings } = load({ ...model, 'Rows.CSV': text });
    expect(objects.Row).toMatchObject(ROWS);
    expect([objects.Row?.map((row) => locate?.(row)?.line), warnings]).toEqual([lines, []]);
  });

  test('skips totals with a warning, if they add up', () => {
    const table = (total: number) =>
      load({ ...model, 'rows.csv': `id,name,price\n1,Bolt,2.5\n2,Nut,12\n,Total,${total}` });
    expect(table(14.5)).toMatchObject({ objects: { Row: ROWS }, warnings: ['this row holds totals, and is skipped'] });
    expect(table(15).objects.Row).toHaveLength(3);
  });

  test.each([
    ['id,name,price\n1,Bolt,2.5\n2,Nut, small,12\n3,Pin,1', '3: this row has a value in column 4'],
    ['id,name,price\n1,"a\nb",2\n2,"Nut,12\n3,"Pin",1', '4: a quoted cell in this row is not closed'],
    ['id,name,name\n1,a,b', "1: two columns are named 'name'"],
    ['id,name;price\n1,a;2', '--delimiter'],
    ['1,Bolt,2.5\n2,Nut,12', /^1: (no column is named after a property of Row|'1' is a value)/],
    ['\n,,\n', 'is empty'],
  ])('refuses %j', (text, message) => {
    expect(refusal({ ...model, 'rows.csv': text })).toMatch(message);
  });

  test('options settle the layout and the nulls', () => {
    const text = 'id:name:x\nid:name:price\n1:\\N:2';
    const { objects } = load({ ...model, 'rows.csv': text }, { delimiter: ':', headerLine: 2, nullText: '\\N' });
    expect(objects.Row).toEqual([{ id: 1, name: null, price: 2 }]);
  });
});

test('any text comes back from a quoted cell, with its line', () => {
  const text = fc.string({
    unit: fc.constantFrom('"', ',', ';', '\t', '\n', ' ', 'é', '1'),
    minLength: 1,
    maxLength: 6,
  });
  const holds = (names: string[], delimiter: string) => {
    const rows = names.map((name, id) => `${id}${delimiter}"${name.replaceAll('"', '""')}"`);
    const { objects, locate } = load({ ...MODEL, 'rows.csv': [`id${delimiter}name`, ...rows].join('\n') });
    expect(objects.Row).toEqual(names.map((name, id) => ({ id, name })));
    const lines = rows.map((_, index) => ['', ...rows.slice(0, index)].join('\n').split('\n').length + 1);
    expect(objects.Row?.map((row) => locate?.(row)?.line)).toEqual(lines);
  };
  fc.assert(fc.property(fc.array(text, { maxLength: 4 }), fc.constantFrom(',', ';', '\t'), holds), {
    seed: 1,
    numRuns: 200,
  });
});

test('headers and file names find properties and classes in any spelling', () => {
  const classes = {
    Part: { properties: { id: 'String' } },
    OrderLine: { properties: { unitPrice: 'Decimal', part: 'Part', netWeight: 'Real?' } },
  };
  const table = '"UNIT\nPRICE",Part\u00a0ID,Net weight (kg)\n3,007,1';
  const { objects, warnings } = load({ 'm.json': { classes }, 'ORDER LINES.tsv': table });
  expect(objects.OrderLine).toMatchObject([{ unitPrice: 3, part: '007' }]);
  expect(warnings).toEqual(["the column 'Net weight (kg)' is ignored, and OrderLine.netWeight has none"]);
});

test('a cell may hold a collection', () => {
  const model = rowModel({ sizes: 'Sequence(Integer)', tags: 'Set(String)' });
  expect(load({ ...model, 'rows.csv': 'sizes,tags\n1; 2,"[""a,b""]"\n{3},\n' }).objects.Row).toEqual([
    { sizes: [1, 2], tags: ['a,b'] },
    { sizes: [3], tags: null },
  ]);
  expect(refusal({ ...model, 'rows.csv': 'sizes,tags\n1,"a,b;c"' })).toContain("either ';' or ',' could separate");
});

test('tables of one class are typed together, and references as their ids are', () => {
  const { objects, model } = load({
    'a/parts.csv': 'ID,Size\n007,1',
    'b/Parts.csv': 'id,size\n12,1.5',
    'uses.csv': 'part_id,count\n12,12',
    'spares.csv': 'part_id,shelf',
  });
  expect(objects).toEqual({
    Part: [
      { ID: '007', Size: 1 },
      { ID: '12', Size: 1.5 },
    ],
    Use: [{ part_id: '12', count: 12 }],
    Spare: [],
  });
  expect(model.classes.get('Spare')?.properties.has('shelf')).toBe(true);
});

test('a row that may be a header is not skipped in silence', () => {
  const warnings = ['this row is taken for a title, and skipped'];
  expect(load({ 'rows.csv': 'tags\na;b\nc;d' }).warnings).toEqual(warnings);
  expect(load({ ...MODEL, 'rows.csv': '1,Bolt\n2,name\n3,Nut' }).warnings).toEqual(warnings);
});

test('a table without rows can be referred to', () => {
  const { model, objects } = load({ 'parts.csv': 'id,name', 'uses.csv': 'part_id\n1' });
  expect(model.classes.get('Use')?.properties.get('part')?.target?.name).toBe('Part');
  expect(objects).toEqual({ Part: [], Use: [{ part_id: 1 }] });
});

test('TSV may have no quoting at all', () => {
  const { objects, warnings } = load({ 'rows.tsv': 'id\tname\n1\t"Big" Joe\n2\t"Al\n3\tBo' });
  expect(objects.Row).toMatchObject([{ name: '"Big" Joe' }, { name: '"Al' }, { name: 'Bo' }]);
  expect(warnings).toEqual([expect.stringContaining('all quotes in this file are read as text')]);
});

test('NULL in a cell is not taken for text unasked', () => {
  const files = { 'rows.csv': 'id,gone\n1,NULL\n2,x' };
  expect(refusal(files)).toMatch(/^2: NULL in the column 'gone' may be text or no value/);
  expect(load(files, { nullText: 'NULL' }).objects.Row[0].gone).toBeNull();
  expect(load(files, { nullText: '' }).objects.Row[0].gone).toBe('NULL');
});

test('times of day that would sort wrongly as text get a warning', () => {
  expect(load({ 'rows.csv': 'id,at\n1,16:00\n2,\n3,9:30' }).warnings).toEqual([
    expect.stringContaining('compared as text'),
  ]);
  expect(load({ 'rows.csv': 'id,at\n1,16:00\n2,09:30' }).warnings).toEqual([]);
});
