import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { CLASSES, folderWith, runCli } from '../cli/run-cli.js';

const FILES = { 'model.json': { classes: CLASSES }, 'rules.ocl': '-- note\rcontext Item\rinv Priced: price > 0' };

test.each([
  ['Name;ID;Price\nBolt;1;0,5\nNut;2;0', 3],
  ['# parts\n- {id: 1, name: Bolt, price: 0.5}\n- {id: 2, name: Nut, price: 0}', 3],
  ['{"id": 1, "name": "Bolt", "price": 0.5}\n{"id": 2, "name": "Nut", "price": 0}', 2],
  ['{"id": 2, "name": "Nut", "price": 0}', 1],
])('standard input is read in the format that it has: %j', (input, line) => {
  const { stdout, stderr } = runCli(['-', 'rules.ocl', '--data-class', 'Item', '--format', 'json'], FILES, input);
  expect(stderr).toBe('');
  expect(JSON.parse(stdout).violations).toMatchObject([
    { rule: 'Item::Priced', id: 2, location: { file: '<stdin>', line } },
  ]);
});

test('faults of structure say where their objects stand', () => {
  const files = { ...FILES, 'data/items.csv': 'id,name,price\n1,Bolt,free', 'data/Shelves.jsonl': '\n{"id": 1}' };
  const { stdout } = runCli(
    ['model.json', 'rules.ocl', '--data', 'data', '--rule', 'Priced', '--format', 'json'],
    files,
  );
  expect(JSON.parse(stdout).violations).toMatchObject([
    { rule: 'Item.price', location: { file: join('data', 'items.csv'), line: 2 } },
    { rule: 'Shelf.width', location: { file: join('data', 'Shelves.jsonl'), line: 2 } },
    { rule: 'Item::Priced' },
  ]);
});

test.each([
  ['model.json rules.ocl --data -', 'id,price\n1,2', '--data-class'],
  ['eval -', '{"items": []}', 'give the expressions with -e'],
  ['infer - --data-format json', 'a,b', 'invalid JSON'],
  ['infer - --max-file-size 5', '{"items": []}', /limit.*--max-file-size.*\n.*--db duckdb: /],
  ['infer model.json --max-file-size 5', '', /limit.*--max-file-size/],
  ['infer - --max-data-nesting 3', 'a:\n- b:\n  - c: 1', /limit.*--max-data-nesting/],
  ['infer -', `${'{"a":'.repeat(100_000)}1${'}'.repeat(100_000)}`, /limit.*--max-data-nesting/],
])('%s is refused (%#)', (commandLine, input, message) => {
  const { status, stderr } = runCli(commandLine.split(' '), FILES, input);
  expect(stderr).toMatch(message);
  expect(status).toBe(2);
});

test.each([
  ['rows.json', () => `[${'{},'.repeat(10_000_000)}{}]`],
  ['rows.csv', () => `a\n${'1\n'.repeat(10_000_000)}`],
  ['rows.yaml', () => '- a: 1\n'.repeat(1_000_000)],
])('%s is refused rather than fill a heap of 512 MB', (name, text) => {
  const path = join(folderWith({}), name);
  writeFileSync(path, text());
  const { status, stderr } = runCli(['infer', path], {}, '', ['--max-old-space-size=512']);
  expect(stderr).toMatch(/limit exceeded.*--max-old-space-size.*\n.*--db duckdb:/);
  expect(status).toBe(2);
});
