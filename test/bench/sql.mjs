// Audits of real databases against hand-written SQL. Servers are named as for the tests: OCL_TEST_POSTGRES_URL and
// OCL_TEST_MYSQL_URL. Arguments name dialects and workloads; OCL_BENCH_ROWS lists the sizes.
import { deepStrictEqual, ok } from 'node:assert';
import { fileURLToPath } from 'node:url';
import { build } from 'tsup';
import { printRow, printTableHead } from './support/suite.mjs';
import { filling, indexing, model, workloads } from './workloads/tables.mjs';

const SIZES = (process.env.OCL_BENCH_ROWS ?? '1e5,1e6').split(',').map(Number);
const BUDGET = Number(process.env.OCL_BENCH_MS ?? 3000);
const MOST_ROUNDS = 7;

const folder = new URL('../../node_modules/.cache/ocl-check-bench/', import.meta.url);
await build({
  config: false,
  silent: true,
  entry: { internals: fileURLToPath(new URL('support/sql-internals.ts', import.meta.url)) },
  outDir: fileURLToPath(folder),
  outExtension: () => ({ js: '.mjs' }),
  format: 'esm',
});
const ocl = await import(new URL('internals.mjs', folder));

function named(items, nameOf) {
  const found = items.filter((item) => process.argv.slice(2).some((word) => nameOf(item).includes(word)));
  return found.length > 0 ? found : items;
}

function contenders({ rule, byHand }, database, setting) {
  const { rules } = ocl.CompiledRules.of(ocl.compile(model, rule)).program;
  const settings = { parameters: new Map() };
  const { queries } = ocl.planRule(rules[0], { ...ocl.targetOptionsFor(database, settings), faulty: new Set() });
  const idsFrom = async (statement) => (await database.session.query(statement)).map(([id]) => Number(id));
  return [
    ['query', () => idsFrom(queries[0].sql)],
    ['audit', async () => (await ocl.auditRules(rules, database, settings)).violations.map(({ id }) => id)],
    ...byHand(setting).flatMap((text) => (text ? [['hand', () => idsFrom(ocl.sql([text]))]] : [])),
  ];
}

/** The contenders take turns, and each one's best time counts. All must blame the same rows. */
async function race(all) {
  const best = {};
  const end = performance.now() + BUDGET;
  let expected;
  for (let round = 0; round === 0 || (round < MOST_ROUNDS && performance.now() < end); round++) {
    for (const [name, run] of all) {
      const start = performance.now();
      const ids = await run();
      best[name] = Math.min(best[name] ?? Infinity, performance.now() - start);
      ids.sort((left, right) => left - right);
      expected ??= ids;
      deepStrictEqual(ids, expected, `${name} blames other rows`);
    }
  }
  ok(expected.length > 0, 'no row is at fault');
  return { ...best, violations: expected.length };
}

const times = (time, base) => (base ? `${(time / base).toFixed(2)}×` : '–');

async function measure(dialect, size, smaller) {
  const scratch = await ocl.scratchDatabase(dialect);
  try {
    for (const indexed of [false, true]) {
      for (const statement of indexed ? indexing(dialect) : filling(dialect, size)) await scratch.execute(statement);
      for (const workload of named(workloads, ({ name }) => name)) {
        const title = [dialect, workload.name, indexed ? 'yes' : 'no'];
        const lead = [...title, size.toLocaleString('en')];
        try {
          // The limit stops a quadratic plan.
          const found = await ocl.withSnapshot(scratch.url, { timeout: BUDGET + 5000 + size / 10 }, async (session) =>
            race(contenders(workload, { session, catalog: await ocl.readCatalog(session) }, { dialect, indexed })),
          );
          const { hand, query, audit, violations } = found;
          const before = smaller.get(title.join()) ?? {};
          smaller.set(title.join(), found);
          const ratios = [times(query, hand), times(audit, hand), times(query, before.query), times(hand, before.hand)];
          printRow([...lead, violations, ...[hand, query, audit].map((time) => time.toFixed(0)), ...ratios]);
        } catch (error) {
          printRow([...lead, error.message.split('\n')[0]]);
          process.exitCode = 1;
        }
      }
    }
  } finally {
    await scratch.drop();
  }
}

printTableHead([
  ...['Database', 'Rule', 'Index', 'Rows', 'Violations', 'By hand, ms', 'Query, ms', 'Audit, ms'],
  ...['Query', 'Audit', 'Growth', 'Growth by hand'],
]);
for (const dialect of named(ocl.DIALECTS_AT_HAND, String)) {
  const smaller = new Map();
  for (const size of SIZES) await measure(dialect, size, smaller);
}
