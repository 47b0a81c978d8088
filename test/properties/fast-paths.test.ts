import fc from 'fast-check';
import { RE2JS } from 're2js';
import { describe, expect, test } from 'vitest';
import { compile, defineModel } from '../../src/index.js';
import { Interpreter } from '../../src/memory/engine.js';
import { nativePattern } from '../../src/memory/generate/text.js';
import { KeyTable } from '../../src/memory/store/key-table.js';
import { CompiledRules } from '../../src/rules/rule-set.js';
import { Day, Instant } from '../../src/values/dates.js';
import { parseShortNumeral } from '../../src/values/decimal.js';
import { runs } from '../random/index.js';

const textOf = (parts, maxLength) =>
  fc.array(fc.constantFrom(...parts), { maxLength }).map((chosen) => chosen.join(''));

describe('short cuts for text', () => {
  test('a short numeral is read as Number reads it', () => {
    fc.assert(
      fc.property(textOf([...'00123456789..-e '], 18), (text) => {
        const isShort = /^-?(?=.{1,15}$)(\d+\.?\d*|\.\d+)$/.test(text);
        expect(parseShortNumeral(text)).toBe(isShort ? Number(text) + 0 : Number.NaN);
      }),
      runs(2000),
    );
  });

  test('dates are read as Date reads them, and with any character changed as the general parser does', () => {
    const date = fc.date({ min: new Date('0001-01-01'), max: new Date('9999-12-31'), noInvalidDate: true });
    fc.assert(
      fc.property(date, fc.nat(22), fc.constantFrom(...'0123469/:'), (moment, at, character) => {
        const text = moment.toISOString();
        expect(String(Day.parse(text.slice(0, 10)))).toBe(text.slice(0, 10));
        expect(Instant.parse(text)).toEqual(Instant.of(moment));
        expect(String(Instant.parse(text)?.day)).toBe(text.slice(0, 10));
        const changed = text.slice(0, at) + character + text.slice(at + 1, -1);
        expect(Instant.parse(`${changed}Z`)).toEqual(Instant.parse(`${changed}+00:00`));
      }),
      runs(1000),
    );
  });

  test.each(['1900-02-29', '2023-02-29', '2024-04-31', '2024-13-01', '2024-01-00', '0000-12-31', '20x4-01-01'])(
    '%s is no day',
    (text) => expect(Day.parse(text)).toBeUndefined(),
  );

  test('a native pattern matches what the linear one does', () => {
    const pattern = textOf(
      [...'ab-.^$+*?[]', '[a-c]', '[^a]', '[a\\d-]', '\\d', '\\w', '\\.', '{2}', '{1,}', '{01}'],
      5,
    );
    const texts = fc.array(textOf([...'aab1.-\n\r$é😀'], 4), { minLength: 30, maxLength: 30 });
    fc.assert(
      fc.property(pattern, texts, (written, samples) => {
        const native = nativePattern(written);
        for (const text of native ? samples : [])
          expect(native?.expression.test(text)).toBe(RE2JS.compile(written).matches(text));
      }),
      runs(2000),
    );
  });

  test('a pattern that can backtrack far is native only for short texts', () => {
    expect(nativePattern('(a+)+b')).toBeUndefined();
    expect(nativePattern('a*a*a*a*a*a*a*a*b')?.longest).toBeLessThan(10);
  });
});

test('a key table is a map, whatever its keys and wherever its entries lie', () => {
  const key = fc.oneof(fc.integer({ min: -2, max: 300 }), fc.constantFrom(0.5, '1', 1n));
  fc.assert(
    fc.property(fc.array(fc.tuple(key, fc.boolean()), { maxLength: 80, size: 'max' }), key, (rows, absent) => {
      const [table, map] = [new KeyTable(64, rows), new Map()];
      for (const [position, row] of rows.entries()) {
        table.set(row[0], row, row[1] ? position : undefined);
        map.set(row[0], row);
      }
      for (const each of [absent, ...map.keys()]) expect(table.get(each)).toBe(map.get(each));
    }),
    runs(200),
  );
});

describe('generated code reports just what the interpreter does', () => {
  const model = defineModel({
    classes: {
      Order: {
        properties: { id: 'Integer', name: 'String?', starts: 'Decimal?', ends: 'Decimal?', lines: 'Set(Line)' },
      },
      Line: { properties: { id: 'Integer', price: 'Decimal(10,2)' } },
      Note: { properties: { text: 'String' } },
    },
  });
  const line = (id, price) => ({ id, price });
  const ordersWith = (...lists) => lists.map((lines, id) => ({ id, lines }));

  function expectAgreement(text, ...inputs) {
    const rules = CompiledRules.of(compile(model, text));
    const defined = new CompiledRules(rules.program, [], new Interpreter());
    for (const objects of inputs) expect(rules.check(objects)).toEqual(defined.check(objects));
  }

  test.each([
    'inv: lines->forAll(price > 0)',
    'inv: not lines->forAll(price > 1)',
    'inv: lines.price->sum() = 3',
    'inv: lines->exists(price = 2)',
    'inv: lines->isUnique(price)',
    'check: lines->select(l | 1 / (l.price - 1) > 0)->notEmpty()',
    'unique: lines.price->sum()',
  ])('for odd lists, with their class listed and not: %s', (rule) => {
    const Order = ordersWith(
      [line(1, 1), line(2, 2)],
      [line(4, '1.00'), line(3, 2n)],
      [line(5, 1.5), line(5, 1.5)],
      [line(6, 3), line(6, 0)],
      [line(7, 1), []],
      [line(8, 2), new Date(0)],
      [line(9, 1), null],
      new Set([line(10, 3)]),
      [line(11, 0.001)],
      undefined,
    );
    expectAgreement(`context Order ${rule}`, { Order }, { Order, Line: [line(1, 0)] }, { Order });
  });

  test('across the stretches of a long list', () => {
    const price = (id) => (id % 4096 < 2 || id % 4096 === 4095 ? 0 : id > 2000 && id < 6000 ? 1n : 1);
    const Line = Array.from({ length: 9000 }, (_, id) => line(id, price(id)));
    expectAgreement('context Line inv: price > 0 unique: price where id.mod(1000) = 0', { Line });
  });

  test('for the length of text beyond the basic plane', () => {
    const Order = ['', 'a', '😀', 'ab', 'a😀', '😀😀', 'abc', '😀😀😀', null].map((name, id) => ({ id, name }));
    expectAgreement('context Order inv: name.size() < 2 inv: name.size() >= 2 inv: name.size() <= 2', { Order });
  });

  test('for ranges that are open, empty, touching or too long for a double', () => {
    const bound = fc.constantFrom(null, 0, 1, 1.5, 2, 3, 4, 5, '1.00000000000000000001', 10n ** 20n);
    fc.assert(
      fc.property(fc.array(fc.tuple(bound, bound), { maxLength: 5 }), (ranges) =>
        expectAgreement('context Order disjoint: starts .. ends', {
          Order: ranges.map(([starts, ends], id) => ({ id, starts, ends })),
        }),
      ),
      runs(150),
    );
  });

  test('an object without an id is known by its first position, however many are asked for', () => {
    const notes = Array.from({ length: 600 }, (_, index) => ({ text: index % 2 ? '' : 'x' }));
    const { violations } = compile(model, "context Note inv: text <> ''").check({ Note: [...notes, ...notes] });
    expect(violations.map(({ id }) => id)).toEqual(Array.from({ length: 300 }, (_, index) => 2 * index + 1));
  });

  test.each(['inv: id > 0', 'unique: id'])('a list with a value that is no object is refused: %s', (rule) => {
    const rules = compile(model, `context Line ${rule}`);
    expect(() => rules.check({ Line: [line(1, 1), 7 as never] })).toThrow('not an object');
  });
});
