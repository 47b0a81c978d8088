// A guarded TypeORM save against one with the same check in a subscriber. Servers are named as for the tests. Arguments
// name dialects; OCL_BENCH_MS is the time for each comparison.
import { rejects } from 'node:assert';
import { fileURLToPath } from 'node:url';
import { guard } from 'ocl-check/typeorm';
import { build } from 'tsup';
import { DataSource } from 'typeorm';
import { printRow, printTableHead } from './support/suite.mjs';
import { entities, fill, ITEMS, PROJECTS, subscriberFor, workloads } from './workloads/saves.mjs';

const BUDGET = Number(process.env.OCL_BENCH_MS ?? 4000);
const ROUNDS = { warmUp: 300, fewest: 200, most: 3000 };

const folder = new URL('../../node_modules/.cache/ocl-check-bench/', import.meta.url);
await build({
  config: false,
  silent: true,
  entry: { databases: fileURLToPath(new URL('../databases/index.ts', import.meta.url)) },
  outDir: fileURLToPath(folder),
  outExtension: () => ({ js: '.mjs' }),
  format: 'esm',
});
const { DIALECTS_AT_HAND, scratchDatabase } = await import(new URL('databases.mjs', folder));

/** Waiting for the disk would hide the difference. MariaDB has no such setting for one session. */
const connectionTo = (dialect, url) =>
  ({
    postgres: { type: 'postgres', url, installExtensions: false, extra: { options: '-c synchronous_commit=off' } },
    mysql: { type: 'mariadb', url },
    sqlite: {
      type: 'better-sqlite3',
      database: url.slice('sqlite:'.length),
      enableWAL: true,
      prepareDatabase: (file) => file.pragma('synchronous = OFF'),
    },
  })[dialect];

const open = (dialect, url, more) =>
  new DataSource({ ...connectionTo(dialect, url), entities: entities(), ...more }).initialize();

/** By hand without a lock, by hand with one, and guarded. All must refuse the same save. */
async function contendersFor(dialect, url, workload) {
  const sources = [await open(dialect, url), await open(dialect, url), await open(dialect, url)];
  sources[0].subscribers.push(subscriberFor(workload, dialect, false));
  sources[1].subscribers.push(subscriberFor(workload, dialect, true));
  await guard(sources[2], workload.rule);
  for (const { manager } of sources)
    await rejects(manager.save('Item', { ...workload.breaking }), /broken|Item::|Project::/);
  return sources;
}

let serial = 0;
const scattered = (count) => ((++serial * 7919) % count) + 1;
const WRITES = {
  insert: () => ({ projectId: scattered(PROJECTS), code: `n${serial}`, price: 1 }),
  update: () => ({ id: scattered(ITEMS), code: `u${serial}`, price: 2 + (serial % 97) }),
};

/** One save each, which is short enough that most are not interrupted on a busy machine. */
async function timeRound(sources, round, next) {
  const times = [];
  for (let turn = 0; turn < sources.length; turn++) {
    const index = (round + turn) % sources.length;
    const start = performance.now();
    await sources[index].manager.save('Item', next());
    times[index] = (performance.now() - start) * 1000;
  }
  return times;
}

const median = (numbers) => numbers.toSorted((left, right) => left - right)[numbers.length >> 1];

async function compare(sources, next) {
  for (let round = 0; round < ROUNDS.warmUp; round++) await timeRound(sources, round, next);
  const rounds = [];
  const end = performance.now() + BUDGET;
  while (rounds.length < ROUNDS.fewest || (rounds.length < ROUNDS.most && performance.now() < end))
    rounds.push(await timeRound(sources, rounds.length, next));
  // Ratios are taken within a round, since the machine's speed drifts.
  const against = (index) => `${median(rounds.map((times) => times[2] / times[index])).toFixed(2)}×`;
  return [...[1, 2].map((index) => median(rounds.map((times) => times[index])).toFixed(0)), against(1), against(0)];
}

const named = ['sqlite', 'postgres', 'mysql'].filter((dialect) => process.argv.includes(dialect));
printTableHead(['Database', 'Rule', 'Save', 'By hand, µs', 'Guarded, µs', 'Ratio', 'Ratio to no lock']);
for (const dialect of named.length > 0
  ? named
  : ['sqlite', 'postgres', 'mysql'].filter((name) => DIALECTS_AT_HAND.includes(name))) {
  const scratch = await scratchDatabase(dialect);
  try {
    await (await open(dialect, scratch.url, { synchronize: true })).destroy();
    await scratch.execute(fill(dialect));
    for (const workload of workloads) {
      const sources = await contendersFor(dialect, scratch.url, workload);
      for (const [write, next] of Object.entries(WRITES))
        printRow([dialect, workload.name, write, ...(await compare(sources, next))]);
      for (const source of sources) await source.destroy();
    }
  } finally {
    await scratch.drop();
  }
}
