// Unique-together through a reference, on DuckDB, against hand-written SQL. OCL_BENCH_ROWS lists the sizes, and arguments
// name sources: database, parquet, csv.
import { deepStrictEqual, ok } from 'node:assert';
import { spawnSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { loadavg, tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { DuckDBInstance } from '@duckdb/node-api';

const SIZES = (process.env.OCL_BENCH_ROWS ?? '1e6').split(',').map(Number);
const ROUNDS = Number(process.env.OCL_BENCH_ROUNDS ?? 3);
const SETTINGS = { autoinstall_known_extensions: 'false', memory_limit: '2GB' };
const QUERY = `?memory_limit=${SETTINGS.memory_limit}`;

const pathOf = (relative) => fileURLToPath(new URL(relative, import.meta.url));
const [CLI, HEAP] = [pathOf('../../dist/cli.js'), pathOf('support/heap.cjs')];

const RULE = 'context Item unique CodePerProject: spec.project, code';

/** Ten specs share a project, and one item in 100,000 has the code of the one before it. */
const filling = (size) => `
  CREATE TABLE specs (id INTEGER PRIMARY KEY, project VARCHAR NOT NULL);
  INSERT INTO specs SELECT i, 'project ' || i // 10 FROM range(${size / 100}) t(i);
  CREATE TABLE items (id BIGINT NOT NULL, code VARCHAR NOT NULL, spec_id INTEGER NOT NULL);
  INSERT INTO items SELECT i, 'C-' || twin, hash(twin) % ${size / 100}
    FROM (SELECT i, i - (i % 100000 = 1)::INTEGER AS twin FROM range(${size}) t(i));
  COPY specs TO 'csv/specs.csv'; COPY items TO 'csv/items.csv';
  COPY specs TO 'parquet/specs.parquet'; COPY items TO 'parquet/items.parquet'`;

const MODEL = {
  classes: {
    Spec: { table: 'specs', properties: { id: 'Integer', project: 'String' } },
    Item: { table: 'items', properties: { id: 'Integer', code: 'String', spec: 'Spec' } },
  },
};

/** The quicker of the two counts. */
function byHand(table) {
  const rows = `${table('items')} i JOIN ${table('specs')} s ON s.id = i.spec_id`;
  return [
    `SELECT i.id FROM ${rows} QUALIFY count(*) OVER (PARTITION BY s.project, i.code) > 1`,
    `SELECT i.id FROM ${rows} SEMI JOIN (SELECT s.project, i.code FROM ${rows} GROUP BY ALL HAVING count(*) > 1) d
      ON d.project = s.project AND d.code = i.code`,
  ];
}

const SOURCES = {
  database: { file: 'data.duckdb', table: (name) => name, args: ['model.json', '--db', `duckdb:data.duckdb${QUERY}`] },
  parquet: { table: (name) => `'parquet/${name}.parquet'`, args: ['--data', 'parquet', '--db', `duckdb:${QUERY}`] },
  csv: { table: (name) => `'csv/${name}.csv'`, args: ['--data', 'csv', '--db', `duckdb:${QUERY}`] },
};

let [peakHeap, childrenTime] = [0, 0];

/** Other work on the machine disturbs this less than the time on the clock. */
const processorTime = () => (process.cpuUsage().user + process.cpuUsage().system + childrenTime) / 1000;

function node(...args) {
  const stdio = ['ignore', 'pipe', 'inherit', 'pipe'];
  const { status, output } = spawnSync(process.execPath, ['--require', HEAP, ...args], { stdio, encoding: 'utf8' });
  ok(status < 2, `exit status ${status}`);
  const { heap, user, system } = JSON.parse(output[3]);
  childrenTime += user + system;
  if (args[0] === CLI) peakHeap = Math.max(peakHeap, heap);
  return output[1];
}

const script = (file, query) => `
  const { DuckDBInstance } = require('node:module').createRequire(${JSON.stringify(CLI)})('@duckdb/node-api');
  DuckDBInstance.create(${JSON.stringify(file ?? ':memory:')}, ${JSON.stringify({ ...SETTINGS, ...(file && { access_mode: 'READ_ONLY' }) })})
    .then((instance) => instance.connect())
    .then((connection) => connection.runAndReadAll(${JSON.stringify(query)}))
    .then((result) => console.log(JSON.stringify(result.getRows().map(([id]) => Number(id)))));`;

/** The contenders take turns, and each side's best time counts. All must blame the same rows. */
async function race(size, title, ours, theirs) {
  const [best, leastWork] = [
    [Infinity, Infinity],
    [Infinity, Infinity],
  ];
  for (let round = 0; round < ROUNDS; round++) {
    for (const run of [ours, ...theirs]) {
      const [side, start, workBefore] = [Number(run !== ours), performance.now(), processorTime()];
      const ids = await run();
      best[side] = Math.min(best[side], performance.now() - start);
      leastWork[side] = Math.min(leastWork[side], processorTime() - workBefore);
      const expected = Array.from({ length: Math.ceil(size / 1e5) }, (_, index) => [index * 1e5, index * 1e5 + 1]);
      deepStrictEqual(
        ids.sort((a, b) => a - b),
        expected.flat(),
      );
    }
  }
  const [own, hand] = best.map((time) => `${(time / 1000).toFixed(2)} s`);
  const heap = peakHeap > 0 ? `${Math.ceil(peakHeap / 2 ** 20)} MB` : '';
  const ratios = [best, leastWork].map(([first, second]) => (first / second).toFixed(2)).join(' | ');
  console.log(
    `| ${size.toExponential()} | ${title} | ${own} | ${hand} | ${ratios} | ${heap} | ${loadavg()[0].toFixed(1)} |`,
  );
  peakHeap = 0;
}

async function withDatabase(settings, work) {
  const instance = await DuckDBInstance.create('data.duckdb', { ...SETTINGS, ...settings });
  const connection = await instance.connect();
  await work(async (text) => (await connection.runAndReadAll(text)).getRows().map(([id]) => Number(id)));
  connection.closeSync();
  instance.closeSync();
}

const chosen = Object.keys(SOURCES).filter((name) => process.argv.length < 3 || process.argv.includes(name));
console.log(
  '| Rows | What | ocl-check | By hand | Ratio | In processor time | Heap | Load |\n|---|---|---|---|---|---|---|---|',
);
for (const size of SIZES) {
  const folder = mkdtempSync(join(tmpdir(), 'ocl-check-bench-'));
  try {
    process.chdir(folder);
    for (const name of ['csv', 'parquet']) mkdirSync(name);
    writeFileSync('rules.ocl', RULE);
    writeFileSync('model.json', JSON.stringify(MODEL));
    await withDatabase({}, (run) => run(filling(size)));
    if (chosen.includes('database')) {
      const printed = node(CLI, 'sql', 'rules.ocl', ...SOURCES.database.args);
      peakHeap = 0;
      await withDatabase({ access_mode: 'READ_ONLY' }, (run) =>
        race(
          size,
          'the query',
          () => run(printed),
          byHand((name) => name).map((text) => () => run(text)),
        ),
      );
    }
    for (const name of chosen) {
      const { file, table, args } = SOURCES[name];
      const command = () =>
        JSON.parse(node(CLI, 'rules.ocl', ...args, '--format', 'json')).violations.map(({ id }) => id);
      const scripts = byHand(table).map((text) => () => JSON.parse(node('--eval', script(file, text))));
      await race(size, `the command, on ${name}`, command, scripts);
    }
  } finally {
    process.chdir(tmpdir());
    rmSync(folder, { recursive: true });
  }
}
