// Writes under an enforced rule against the same writes under none. Servers are named as for the tests. Arguments name
// dialects, and `single` or `bulk`; OCL_BENCH_ROWS lists the sizes, and OCL_BENCH_MS is the time for each comparison.
import { rejects } from 'node:assert';
import { fileURLToPath } from 'node:url';
import Sqlite from 'better-sqlite3';
import mysql from 'mysql2/promise';
import pg from 'pg';
import { build } from 'tsup';
import { printRow, printTableHead } from './support/suite.mjs';
import { filling, ITEMS_PER_SPEC, insertItems, model, workloads } from './workloads/writes.mjs';

const SIZES = (process.env.OCL_BENCH_ROWS ?? '1e4,1e6').split(',').map(Number);
const BUDGET = Number(process.env.OCL_BENCH_MS ?? 4000);
const WRITES_A_ROUND = 20;
const ROUNDS = { warmUp: 2, fewest: 5, most: 100, bulk: 5 };
const BULK_ROWS = 100_000;

const folder = new URL('../../node_modules/.cache/ocl-check-bench/', import.meta.url);
await build({
  config: false,
  silent: true,
  entry: { enforcement: fileURLToPath(new URL('support/enforcement-internals.ts', import.meta.url)) },
  outDir: fileURLToPath(folder),
  outExtension: () => ({ js: '.mjs' }),
  format: 'esm',
});
const ocl = await import(new URL('enforcement.mjs', folder));

function named(names) {
  const found = names.filter((name) => process.argv.slice(2).includes(name));
  return found.length > 0 ? found : names;
}

/** The scratch database's own connection does not wait for the disk. This one has the default settings. */
async function connect(dialect, url) {
  if (dialect === 'mysql') return mysql.createConnection(url);
  if (dialect === 'postgres') {
    const client = new pg.Client(url);
    await client.connect();
    return client;
  }
  const file = new Sqlite(url.slice('sqlite:'.length));
  return { query: async (text) => file.exec(text), end: () => file.close() };
}

/** Gives `use` a connection to each of several equal databases: one with no rule, then one for each workload. */
async function withContenders(dialect, statements, use) {
  const [scratches, connections] = [[], []];
  try {
    for (const { rule } of [{}, ...workloads]) {
      const scratch = await ocl.scratchDatabase(dialect);
      scratches.push(scratch);
      for (const statement of statements) await scratch.execute(statement);
      if (rule) await ocl.enforce(ocl.compile(model, rule), scratch.url);
      const connection = await connect(dialect, scratch.url);
      connections.push(connection);
      const breaksBoth = "INSERT INTO item VALUES (0, 2, '1', 2000000)";
      if (rule) await rejects(connection.query(breaksBoth), /is violated|FOREIGN KEY/);
    }
    await use(connections);
  } finally {
    for (const connection of connections) await connection.end();
    for (const scratch of scratches) await scratch.drop();
  }
}

/** The time of each contender, which take turns at going first. */
async function timeRound(connections, round, statements) {
  const times = [];
  for (let turn = 0; turn < connections.length; turn++) {
    const index = (round + turn) % connections.length;
    const start = performance.now();
    for (const statement of statements) await connections[index].query(statement);
    times[index] = performance.now() - start;
  }
  return times;
}

const median = (numbers) => numbers.toSorted((left, right) => left - right)[numbers.length >> 1];

/** Ratios are taken within a round, since the machine's speed drifts. */
const summaries = (rounds) =>
  workloads.map((workload, index) => ({
    ...workload,
    bare: median(rounds.map(([bare]) => bare)),
    ruled: median(rounds.map((times) => times[index + 1])),
    ratio: median(rounds.map((times) => times[index + 1] / times[0])),
  }));

async function singleRows(dialect, size, connections) {
  const scattered = (serial, count) => ((serial * 7919) % count) + 1;
  const writes = {
    insert: (serial) =>
      `INSERT INTO item VALUES (${size + serial}, ${scattered(serial, size / ITEMS_PER_SPEC)}, 'i${serial}', 1)`,
    update: (serial) => `UPDATE item SET code = 'u${serial}', price = 2 WHERE id = ${scattered(serial, size)}`,
  };
  for (const [write, statementFor] of Object.entries(writes)) {
    const rounds = [];
    const end = performance.now() + BUDGET;
    const hasTime = (round) => round < ROUNDS.warmUp + ROUNDS.fewest || performance.now() < end;
    for (let round = 0; round < ROUNDS.most && hasTime(round); round++) {
      const serials = Array.from({ length: WRITES_A_ROUND }, (_, index) => round * WRITES_A_ROUND + index + 1);
      rounds.push(await timeRound(connections, round, serials.map(statementFor)));
    }
    for (const { name, bare, ruled, ratio, least } of summaries(rounds.slice(ROUNDS.warmUp))) {
      const micros = [bare, ruled].map((time) => ((time * 1000) / WRITES_A_ROUND).toFixed(0));
      printRow([dialect, name, write, size.toLocaleString('en'), ...micros, (1 / ratio).toFixed(2), least]);
    }
  }
}

async function bulkInsert(specs) {
  await withContenders('postgres', filling('postgres', specs, specs), async (connections) => {
    const rounds = [];
    for (let round = 0; round < ROUNDS.bulk; round++) {
      rounds.push(await timeRound(connections, round, [insertItems('postgres', specs, BULK_ROWS, specs)]));
      for (const connection of connections) {
        await connection.query(`TRUNCATE item; ${insertItems('postgres', 0, specs, specs)}`);
        await connection.query('VACUUM ANALYZE');
      }
    }
    for (const { name, bare, ruled, ratio, most } of summaries(rounds))
      printRow([
        name,
        specs.toLocaleString('en'),
        bare.toFixed(0),
        ruled.toFixed(0),
        `${ratio.toFixed(2)}×`,
        `${most}×`,
      ]);
  });
}

const [dialects, parts] = [named(ocl.DIALECTS_AT_HAND), named(['single', 'bulk'])];
if (parts.includes('single')) {
  printTableHead(['Database', 'Rule', 'Write', 'Rows', 'No rule, µs', 'With it, µs', 'Throughput kept', 'Aim']);
  for (const dialect of dialects)
    for (const size of SIZES)
      await withContenders(dialect, filling(dialect, size), (connections) => singleRows(dialect, size, connections));
}
if (parts.includes('bulk') && dialects.includes('postgres')) {
  console.log();
  printTableHead(['Rule', 'Specs', 'No rule, ms', 'With it, ms', 'Time', 'Aim']);
  for (const specs of [BULK_ROWS / ITEMS_PER_SPEC, BULK_ROWS]) await bulkInsert(specs);
}
