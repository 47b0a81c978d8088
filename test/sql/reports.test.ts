import { describe, expect, onTestFinished, test } from 'vitest';
import { compile } from '../../src/index.js';
import { audit } from '../../src/rules/database.js';
import { AUDITED_DIALECTS, scratchDatabase } from '../databases/index.js';
import { programOf } from './asking.js';
import { databaseFor } from './support.js';
import { insertion } from './tables.js';

const model = {
  enums: { Status: ['OPEN', 'PAID'] },
  classes: {
    Invoice: {
      properties: {
        id: 'Integer',
        status: 'Status',
        total: 'Decimal(8,2)',
        lines: { type: 'Set(Line)', opposite: 'invoice', max: 3 },
      },
    },
    Line: {
      properties: {
        id: 'Integer',
        invoice: 'Invoice',
        code: 'String?',
        price: 'Decimal(8,2)',
        starts: 'Integer?',
        ends: 'Integer?',
        parent: { type: 'Line?', opposite: 'children' },
      },
    },
  },
};

const line = (id, invoice, code, price, starts, ends, parent) => ({ id, invoice, code, price, starts, ends, parent });
const objects = {
  Invoice: [3.3, 5, 0, 1].map((total, index) => ({ id: index + 1, status: index ? 'OPEN' : 'PAID', total })),
  Line: [
    line(1, 1, 'a', 1.1, null, 5, 2),
    line(2, 1, 'A', 2.2, 5, 9, 3),
    line(3, 1, 'a', 0, 8, null, 1),
    line(4, 2, null, 6, null, null, 1),
    line(5, 2, null, -1.5, 3, 3, null),
    line(6, 2, 'b', 0, 1, 2, 6),
    line(7, 4, 'b', 1, null, 1, null),
    line(8, 4, 'c', 0, null, 0, 7),
  ],
};

const RULES = [
  "Line inv('line ' + id.toString() + ' is free'): price > 0",
  'Line inv: code.size() = 1 and price <= invoice.total',
  'Line unique: invoice.status, code',
  'Line unique: code nulls equal',
  'Line disjoint: starts .. ends per invoice',
  'Line disjoint: starts .. ends where price > 0',
  'Line inv: parent->closure(parent)->excludes(self)',
  'Line inv: children->closure(children)->excludes(self)',
  'Line inv: parent->closure(parent)->size() < 3',
  'Line inv: Line.allInstances()->forAll(a, b | a <> b implies a.code <> b.code)',
  'Invoice inv: total = lines.price->sum()',
  'Invoice inv: lines->forAll(price > 0)',
  'Invoice inv: lines->forAll(l | l.price <= total)',
  'Invoice inv: lines->exists(l | l.price = total)',
  'Invoice inv: lines->select(l | l.price < total)->size() = 1',
  'Invoice inv: lines->isUnique(code)',
  'Invoice inv: lines->forAll(a, b | a <> b implies a.code <> b.code)',
  'Invoice inv: lines->forAll(a, b | a.id <> b.id and a.price >= 0 and b.price >= 0 implies a.code <> b.code)',
  'Invoice inv: lines->forAll(a, b | a <> b implies a.code.toLowerCase() <> b.code.toLowerCase())',
  'Invoice inv: lines->exists(a, b | a <> b and a.code = b.code)',
  'Invoice inv: lines->forAll(a, b | a.price - b.price < 2)',
  'Invoice distinct: lines by code.toLowerCase()',
  'Invoice inv: Line.allInstances()->size() < 3',
];

/** An order is promised within a rule only. */
const sorted = ({ rules, violations }) => ({
  rules: rules.toSorted((left, right) => left.name.localeCompare(right.name)),
  violations: violations.toSorted((left, right) => left.rule.localeCompare(right.rule) || left.id - right.id),
});

describe.each(AUDITED_DIALECTS)('%s gives the same report as memory', (dialect) => {
  const database = databaseFor(dialect);
  const holding = (indexed, work) => database.holding(programOf(model).globals.model, objects, { indexed }, work);

  test.for([false, true])('with reasons, related rows and messages; indexed: %s', (indexed) =>
    holding(indexed, async () => {
      const rules = compile(model, RULES.map((rule) => `context ${rule}`).join('\n'));
      const expected = rules.check(objects);
      expect(expected.rules.filter(({ violations }) => violations === 0)).toEqual([]);
      expect(sorted(await audit(rules, database.url()))).toEqual(sorted(expected));
    }),
  );

  test('where a reason is about an element that a subquery picks', () =>
    holding(true, async () => {
      const rules = compile(
        model,
        `context Invoice inv: lines->forAll(l |
          lines.children->select(c | l.children->includes(c))->forAll(c |
            c.invoice.lines.code->asSet()->size() = c.invoice.lines->size()))
        context Line inv: children->forAll(c | c.children->forAll(d | d.children.code->asSet()->size() > 1))`,
      );
      const expected = rules.check(objects);
      expect(expected.rules.filter(({ violations }) => violations === 0)).toEqual([]);
      expect(sorted(await audit(rules, database.url()))).toEqual(sorted(expected));
    }));

  test('for an `or` of 5,000 terms', () =>
    holding(false, async () => {
      const terms = Array.from({ length: 5000 }, (_, index) => `id = ${index + 2}`);
      const rules = compile(model, `context Line inv: ${terms.join(' or ')}`);
      expect(await audit(rules, database.url())).toEqual(rules.check(objects));
    }));

  test('for faults of structure', async () => {
    const Invoice = [
      { id: 1, status: 'LOST', total: 1 },
      { id: 2, status: 'paid', total: null },
      { id: 3, status: 'PAID', total: 1.005 },
    ];
    const Line = [1, 1, 1, 1, 99, null].map((invoice, id) => ({ id, invoice, price: id }));
    const { url, execute, drop } = await scratchDatabase(dialect);
    onTestFinished(drop);
    await execute(
      [
        'CREATE TABLE invoice (id INTEGER PRIMARY KEY, status VARCHAR(9), total DECIMAL(9, 3))',
        'CREATE TABLE line (id INTEGER PRIMARY KEY, invoice_id INTEGER, price DECIMAL(8, 2), code VARCHAR(9))',
        ...Invoice.map((row) => insertion('invoice', row, dialect)),
        ...Line.map(({ invoice, ...row }) => insertion('line', { ...row, invoice_id: invoice }, dialect)),
      ].join(';'),
    );
    const rules = compile(
      model,
      `context Invoice inv: status = Status::PAID inv: total > 0 inv: lines->size() < 4
       context Line inv: invoice.total = 1`,
    );
    expect(sorted(await audit(rules, url))).toEqual(sorted(rules.check({ Invoice, Line })));
  });
});
