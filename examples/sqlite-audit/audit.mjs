import { readFileSync } from 'node:fs';
import Database from 'better-sqlite3';
import { compile } from 'ocl-check';
import { audit, introspect, predicate } from 'ocl-check/sql';

const database = new Database('orders.db', { readonly: true });
const model = await introspect(database);

const { violations } = await audit(compile(model, readFileSync('rules.ocl', 'utf8')), database);
for (const { rule, id } of violations) console.log(`${rule} is broken by row ${id}`);

const { sql, values } = predicate(
  compile(model, [], { parameters: { least: 'Decimal' } }),
  'Customer',
  'orders.total->sum() >= least',
  { dialect: 'sqlite', alias: 'c', parameters: { least: 20 } },
);
const names = database.prepare(`SELECT c.name FROM customers AS c WHERE ${sql}`).pluck().all(values);
console.log(`Spent 20 or more: ${names.join(', ')}`);
