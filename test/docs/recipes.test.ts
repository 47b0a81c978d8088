import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import Sqlite from 'better-sqlite3';
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import { compile, defineModel } from '../../src/index.js';
import { metamodelOf } from '../../src/model/define.js';
import { audit, enforce, enforcementStatus, toValidationError } from '../../src/sql.js';
import { PROJECT } from '../cli/run-cli.js';
import { DIALECTS_AT_HAND, scratchDatabase } from '../databases/index.js';
import { scriptsFor } from '../sql/tables.js';
import { readPage } from './pages.js';

const read = (name) => readFileSync(join(PROJECT, 'examples/recipes', name), 'utf8');
const page = readPage('docs/recipes.md');
const model = defineModel(JSON.parse(read('model.json')));
const rules = compile(model, read('rules.ocl'));
const shop = JSON.parse(read('shop.json'));
const soundShop = Object.fromEntries(
  Object.entries(shop).map(([name, list]) => [name, list.filter(({ id }) => id < 90)]),
);

const line = (order, position, voucher = 'NULL') =>
  `INSERT INTO line (id, order_id, position, quantity, price, voucher) VALUES (50, ${order}, ${position}, 1, 0, ${voucher})`;

/** The ids that each rule blames in the shop, and a write to the sound shop that breaks only that rule. */
const RECIPES = {
  'Product::CodePerBrand': [[1, 91], "UPDATE product SET brand = 'Acme' WHERE code = 'OIL'"],
  'Order::OneDraft': [[2, 91], "UPDATE orders SET status = 'DRAFT' WHERE id = 1"],
  'Line::Position': [[92, 93], line(2, 1)],
  'Category::NamePerParent': [[1, 91], 'UPDATE category SET parent_id = NULL'],
  'Customer::Email': [[1, 91], "UPDATE customer SET email = 'ADA@example.com' WHERE id = 2"],
  'Product::Priced': [[91], 'UPDATE product SET price = 0 WHERE id = 3'],
  'Line::VoucherPerCustomer': [[1, 91], 'UPDATE orders SET customer_id = 1 WHERE id = 3'],
  'Customer::Login': [[2, 92], 'UPDATE customer SET deleted_at = NULL'],
  'Order::FewLines': [[91], line(1, 4)],
  'Category::Tree': [[92, 93], 'UPDATE category SET parent_id = 2 WHERE id = 1'],
  'Offer::OneAtATime': [[2, 91], "UPDATE offer SET ends = '2024-04-02' WHERE id = 1"],
  'Offer::Forwards': [[92], 'UPDATE offer SET ends = starts WHERE id = 3'],
  'Order::HasLines': [[92], 'DELETE FROM line WHERE id = 5; UPDATE orders SET total = 0 WHERE id = 3'],
  'Order::LiveCustomer': [[92], "UPDATE customer SET deleted_at = '2024-02-01 00:00:00' WHERE id = 1"],
  'Order::Currency': [[91], "UPDATE orders SET currency = 'eur' WHERE id = 3"],
  'Customer::KnownCountry': [[92], "DELETE FROM country WHERE code = 'GB'"],
  'Order::NoGaps': [[91], line(2, 3)],
  'Product::AccessoryOnce': [[91], 'UPDATE accessory SET accessory_id = 2'],
  'Order::AddsUp': [[91], 'UPDATE line SET quantity = 2 WHERE id = 4'],
};

const BLAMED = Object.entries(RECIPES).flatMap(([rule, [ids]]) => ids.map((id) => `${rule} ${id}`));
const blamed = ({ violations }) => violations.map(({ rule, id }) => `${rule} ${id}`);

/** The page's last table. */
const ENFORCED = [...page.prose.matchAll(/^\| (`.*`) \| (.*) \| (.*) \| (At .*) \|$/gm)].flatMap(
  ([, names, postgres, sqlite, timing]) => names.match(/\w+/g).map((name) => ({ name, postgres, sqlite, timing })),
);

function tablesWith(objects, dialect) {
  // A Sequence may repeat an element, so the key of its links is the place.
  return scriptsFor(metamodelOf(model), objects, dialect).create.replace(
    /(KEY \(.product_id., .)accessory_id/,
    '$1position',
  );
}

test("the example has just the page's rules", () => {
  const shown = page.blocks.filter(({ kind }) => kind === 'ocl').map(({ text }) => text);
  expect(read('rules.ocl').replace(/^--.*\n\n/, '')).toBe(shown.join('\n'));
  expect(rules.rules.map(({ name }) => name)).toEqual(Object.keys(RECIPES));
});

test('each blames the right objects in memory', () => {
  expect(blamed(rules.check(shop, { structure: 'all' }))).toEqual(BLAMED);
  expect(blamed(rules.check(soundShop, { structure: 'all' }))).toEqual([]);
});

test.each(DIALECTS_AT_HAND)('each blames the right objects on %s', async (dialect) => {
  const database = await scratchDatabase(dialect);
  onTestFinished(() => database.drop());
  await database.execute(tablesWith(shop, dialect));
  expect(blamed(await audit(rules, database.url))).toEqual(BLAMED);
});

test.each([
  ['Product inv: price > 0', [3, 91]],
  ['Category unique: parent, name', []],
  ['Customer unique: login, deletedAt', []],
  ['Category inv: self->closure(parent)->excludes(self)', [1, 2, 91, 92, 93, 94]],
  ['Offer disjoint: starts .. ends?.plusDays(1) per product', [1, 2, 91]],
  ["Line check: Set{'WELCOME'}->includes(voucher)", [2, 3, 4, 92, 93, 94]],
  ["Line check: Set{'WELCOME', null}->includes(voucher)", []],
])('the trap in %s is as the page says', (rule, ids) => {
  const { violations } = compile(model, `context ${rule}`).check(shop);
  expect(violations.map(({ id }) => id).sort((a, b) => a - b)).toEqual(ids);
});

describe.each(['sqlite', 'postgres'] as const)('enforced on %s', (dialect) => {
  let database;
  let report;
  beforeAll(async () => {
    database = await scratchDatabase(dialect);
    await database.execute(tablesWith(soundShop, dialect));
    report = await enforce(rules, database.url);
  });
  afterAll(() => database.drop());

  test("each is what the page's table says", () => {
    const installed = report.rules.map(({ name, mechanism, timing }) => [name.split('::')[1], mechanism, timing]);
    const shown = ENFORCED.map((row) => [row.name, row[dialect].toLowerCase(), row.timing.toLowerCase()]);
    expect(installed.sort()).toEqual(shown.sort());
  });

  test.each(Object.entries(RECIPES))('%s refuses a write, at the time shown', async (rule, [, write]) => {
    const { timing } = ENFORCED.find(({ name }) => rule.endsWith(`::${name}`));
    // Only the connection can tell which rule failed a commit on SQLite.
    const sqlite = dialect === 'sqlite' ? new Sqlite(database.url.replace('sqlite:', '')) : undefined;
    const execute = async (text) => (sqlite ? sqlite.exec(text) : database.execute(text));
    onTestFinished(() => (sqlite ? sqlite.close() : execute('ROLLBACK')));
    await execute('BEGIN');
    if (timing === 'At commit') await execute(write);
    const error = await execute(timing === 'At commit' ? 'COMMIT' : write).catch((refusal) => refusal);
    expect(new Set(toValidationError(rules, error, sqlite)?.violations.map((each) => each.rule))).toEqual(
      new Set([rule]),
    );
  });

  test('a swap passes, and so does an order with its line', async () => {
    await database.execute(`BEGIN;
      UPDATE line SET position = 2 WHERE id = 1; UPDATE line SET position = 1 WHERE id = 2;
      INSERT INTO orders (id, customer_id, status, currency, total) VALUES (50, 2, 'DRAFT', 'EUR', 0);
      ${line(50, 1, "'WELCOME'")}; COMMIT`);
    expect(blamed(await audit(rules, database.url))).toEqual([]);
  });
});

test.runIf(DIALECTS_AT_HAND.includes('mysql'))('MySQL refuses the two rules that have to wait', async () => {
  const database = await scratchDatabase('mysql');
  onTestFinished(() => database.drop());
  await database.execute(tablesWith(soundShop, 'mysql'));
  const status = await enforcementStatus(rules, database.url, { skipUnsupported: true });
  const unsupported = status.rules.filter(({ state }) => state === 'unsupported').map(({ name }) => name);
  expect(unsupported.sort()).toEqual(['Line::Position', 'Order::HasLines']);
});
