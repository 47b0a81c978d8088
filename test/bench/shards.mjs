// Audits through a coordinator of two shards on loopback, and of one server with several jobs. OCL_BENCH_ROWS lists
// the sizes, in lines.
import { deepStrictEqual, ok } from 'node:assert';
import { loadavg } from 'node:os';
import { compile } from 'ocl-check';
import { audit } from 'ocl-check/sql';
import { run, startCluster, textOf } from '../../examples/shards/cluster.mjs';
import { printRow, printTableHead } from './support/suite.mjs';

const SIZES = (process.env.OCL_BENCH_ROWS ?? '1e5,1e6').split(',').map(Number);
const ROUNDS = 3;
const model = JSON.parse(textOf('model.json'));

const ORDER_LINES = 'orders o LEFT JOIN lines l ON l.tenant_id = o.tenant_id AND l.order_id = o.id';

/** `direct` is what a person might send to each shard. The last rule has no such query, since it spans them. */
const WORKLOADS = [
  {
    name: 'unique through a reference',
    rule: 'context Line unique Code: order.customer, code',
    direct: `SELECT tenant_id, id FROM (SELECT l.tenant_id, l.id, COUNT(*) OVER (PARTITION BY l.tenant_id, o.customer_id, code) n
      FROM lines l JOIN orders o ON l.tenant_id = o.tenant_id AND l.order_id = o.id) g WHERE n > 1`,
  },
  {
    name: 'at most N',
    rule: 'context Order inv Few: lines->size() <= 10',
    direct: 'SELECT tenant_id, order_id id FROM lines GROUP BY 1, 2 HAVING COUNT(*) > 10',
  },
  {
    name: 'forAll',
    rule: 'context Order inv Some: lines->forAll(quantity > 0)',
    direct: 'SELECT DISTINCT tenant_id, order_id id FROM lines WHERE quantity <= 0',
  },
  {
    name: 'sum',
    rule: 'context Order inv AddsUp: total = lines->collect(price * quantity)->sum()',
    direct: `SELECT o.tenant_id, o.id FROM ${ORDER_LINES} GROUP BY 1, 2 HAVING total <> COALESCE(SUM(price * quantity), 0)`,
  },
  { name: 'unique across shards', rule: 'context Line unique Global: code' },
];

/** Fifty tenants from `first` on. Ten lines to an order, ten orders to a customer, and few faults. */
function filling(first, lines) {
  const [orders, customers] = [lines / 10, lines / 100];
  const tenantOf = (number) => `${first} + (${number}) % 50`;
  const series = (count) => `FROM generate_series(0, ${count - 1}) AS n`;
  const order = `(CASE WHEN n % 10007 = 1 THEN n + 50 ELSE n END % ${orders})`;
  const code = `'C${first}-' || CASE WHEN n % 10007 = 2 AND n > ${orders} THEN n - ${orders} ELSE n END`;
  return `SET session_replication_role = replica; TRUNCATE lines, orders, customers;
    INSERT INTO customers SELECT ${tenantOf('n')}, n, 'c' || n ${series(customers)};
    INSERT INTO orders SELECT ${tenantOf('n')}, n, n % ${customers}, 20 ${series(orders)};
    INSERT INTO lines SELECT ${tenantOf('n')}, n, ${order}, ${code}, CASE WHEN n % 10007 = 3 THEN 0 ELSE 1 END, 2 ${series(lines)}`;
}

const sorted = (ids) => ids.map(String).sort();
const audited = (rules, url, options) => async () =>
  sorted((await audit(rules, url, options)).violations.map(({ id }) => id));

/** The contenders take turns, and each one's best time counts. All must blame the same rows. */
async function race(contenders) {
  const best = contenders.map(() => Infinity);
  let expected;
  for (let round = 0; round < ROUNDS; round++) {
    for (const [index, contender] of contenders.entries()) {
      const start = performance.now();
      const ids = await contender();
      best[index] = Math.min(best[index], performance.now() - start);
      expected ??= ids;
      deepStrictEqual(ids, expected);
    }
  }
  ok(expected.length > 0, 'no row is at fault');
  return best;
}

const ms = (time) => time?.toFixed(0) ?? '–';
const times = (time, base) => (base ? `${(time / base).toFixed(2)}×` : '–');

const { coordinator, shards, stop } = await startCluster();
const onShards = (text) => async () => {
  const results = await Promise.all(shards.map((shard) => run(shard, text)));
  return sorted(results.flatMap(({ rows }) => rows.map((row) => [row.tenant_id, row.id])));
};

try {
  const [smaller, withJobs] = [new Map(), []];
  printTableHead(['Rule', 'Lines', 'By hand, ms', 'Rule alone, ms', 'Audit, ms', 'Rule alone', 'Growth of the audit']);
  for (const size of SIZES) {
    await Promise.all(shards.map((shard, index) => run(shard, filling(index * 100, size / 2))));
    await Promise.all(shards.map((shard) => run(shard, 'VACUUM ANALYZE')));
    await run(coordinator, 'ANALYZE customers, orders, lines');
    for (const { name, rule, direct } of WORKLOADS) {
      const rules = compile(model, rule);
      const [whole, alone, hand] = await race([
        audited(rules, coordinator.url),
        audited(rules, coordinator.url, { structure: 'none', explain: 0 }),
        ...(direct ? [onShards(direct)] : []),
      ]);
      const ratios = [times(alone, hand), times(whole, smaller.get(name))];
      printRow([name, size.toLocaleString('en'), ...[hand, alone, whole].map(ms), ...ratios]);
      smaller.set(name, whole);
    }
    const all = compile(
      model,
      WORKLOADS.map(({ rule }) => rule),
    );
    const [one, two] = await race([1, 2].map((jobs) => audited(all, shards[0].url, { jobs })));
    withJobs.push([(size / 2).toLocaleString('en'), ms(one), ms(two), times(two, one)]);
  }
  console.log();
  printTableHead(['Lines on one server', 'One job, ms', 'Two jobs, ms', 'Time with two']);
  for (const row of withJobs) printRow(row);
  console.log(
    `\nLoad average: ${loadavg()
      .map((load) => load.toFixed(1))
      .join(', ')}`,
  );
} finally {
  await stop();
}
