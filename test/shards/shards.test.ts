import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect, onTestFinished, test, vi } from 'vitest';
import { run, startCluster, textOf } from '../../examples/shards/cluster.mjs';
import { compile } from '../../src/index.js';
import { audit, enforce, findDuplicateRows, introspect } from '../../src/sql.js';
import { CLI, PROJECT, runCli } from '../cli/run-cli.js';
import { clientOf, plansOf, startCli, untilBlocked } from './support.js';
import { BOARD, createBoard, ORGS, objectsOf, SHOP, SHOP_ROWS } from './tables.js';

let cluster;
let url;
beforeAll(async () => {
  cluster = await startCluster();
  url = cluster.coordinator.url;
  await run(cluster.coordinator, SHOP_ROWS);
  await createBoard(cluster);
});
afterAll(() => cluster?.stop());

/** Each with the model, and what every shard must be sent for it. */
const LOCAL = [
  [SHOP, 'Line unique: order.customer, code', /JOIN.*GROUP BY.*HAVING/],
  [SHOP, 'Line unique: tenantId, code where quantity > 0', /WHERE.*GROUP BY.*HAVING/],
  [SHOP, 'Line inv: price * quantity <= order.total', /JOIN.*total/],
  [SHOP, 'Order inv: lines->size() <= 3', /JOIN.*GROUP BY.*HAVING/],
  [SHOP, 'Order inv: lines->notEmpty()', /JOIN.*GROUP BY.*HAVING/],
  [SHOP, 'Order inv: lines->forAll(quantity > 0)', /JOIN.*quantity.*GROUP BY.*HAVING/],
  [SHOP, 'Order inv: lines->forAll(price <= self.total)', /JOIN.*GROUP BY.*HAVING/],
  [SHOP, 'Order inv: total = lines->collect(price * quantity)->sum()', /sum.*JOIN.*GROUP BY|JOIN.*HAVING.*sum/],
  [SHOP, "Order inv: lines->exists(code = 'C7') implies lines.price->max() > total", /JOIN.*GROUP BY.*HAVING/],
  [SHOP, 'Order inv: lines->isUnique(quantity)', /JOIN.*GROUP BY.*HAVING/],
  [SHOP, 'Customer inv: orders.lines.price->sum() < 48', /JOIN.*JOIN.*GROUP BY.*HAVING/],
  [BOARD, 'Task unique: team, tag', /GROUP BY.*HAVING/],
  [BOARD, 'Task unique: org, tag nulls equal', /GROUP BY.*HAVING/],
  [BOARD, "Task inv: tag <> 'x'", /WHERE/],
  [BOARD, "Task inv: due < DateTime('2030-01-05T00:00:00Z')", /WHERE/],
  [BOARD, 'Task inv: hours < team.most', /JOIN.*WHERE/],
  [BOARD, 'Team inv: tasks->isUnique(tag)', /JOIN.*GROUP BY.*HAVING/],
  [BOARD, 'Team inv: tasks->select(state = State::open)->size() < most - 1', /JOIN.*GROUP BY.*HAVING/],
  [BOARD, 'Team inv: tasks->forAll(hours < 4)', /JOIN.*GROUP BY.*HAVING/],
  [BOARD, 'Team inv: tasks.hours->sum() < 9', /JOIN.*GROUP BY.*HAVING/],
];

/** Rules that span shards, or of which the coordinator must do a part. */
const OTHERS = [
  [SHOP, 'Customer unique: email'],
  [SHOP, 'Line unique: code, quantity where id < 30'],
  [SHOP, 'Customer inv: Customer.allInstances()->select(c | c.email = self.email)->size() = 1'],
  [SHOP, 'Order inv: Order.allInstances().total->sum() < 100'],
  [SHOP, 'Order disjoint: id .. id + 41 per customer'],
  [SHOP, 'Order inv: lines->forAll(l | l.quantity * 3 >= lines.quantity->sum())'],
  [SHOP, 'Order inv: lines->size() * 3 > customer.orders->size()'],
  [SHOP, 'Order inv: lines->sortedBy(code)->first().quantity > 0'],
  [SHOP, 'Customer inv: orders->forAll(lines->size() = 3)'],
  [SHOP, 'Customer inv: orders->size() * 3 = orders.lines->size()'],
  [BOARD, 'Task unique: word'],
  [BOARD, 'Task unique: kind, hours, tag'],
  [BOARD, 'Task unique: org, tag.toLowerCase(), hours'],
  [BOARD, "Task inv: word < 'a'"],
  [BOARD, "Task inv: tag.indexOf('x') = 0"],
  [BOARD, "Task inv: word.matches('[a-c].*')"],
  [BOARD, "Team inv: tasks.word->max() < 'c'"],
  [BOARD, 'Team inv: tasks.tag->asSet()->size() = tasks->size()'],
  [BOARD, 'Kind inv: tasks->size() >= 80'],
];

const verdicts = ({ rules, violations }) => ({
  rules: rules.map(({ name, violations: count }) => `${name} ${count}`).sort(),
  violations: violations.map(({ rule, id, outcome }) => `${rule} ${id} ${outcome}`).sort(),
});

describe('an audit through a coordinator', () => {
  const objects = new Map();
  beforeAll(async () => {
    for (const model of [SHOP, BOARD]) objects.set(model, await objectsOf(model, cluster.coordinator));
  });

  test.for([...LOCAL, ...OTHERS])('agrees with memory on $1', async ([model, clause]) => {
    const rules = compile(model, `context ${clause}`);
    const [expected, found] = [rules.check(objects.get(model)), await audit(rules, url, { explain: 3 })];
    expect(expected.violations.length).toBeGreaterThan(0);
    expect(verdicts(found)).toEqual(verdicts(expected));
    expect(found.rules).toEqual(expected.rules);
  });

  test.for(LOCAL)('leaves to the shards all of $1, with its checks of structure', async ([model, clause, sent]) => {
    const plans = await plansOf(compile(model, `context ${clause}`), url);
    for (const { text, remote, local } of plans) {
      expect(local, text).toEqual([]);
      expect(remote, text).toEqual(Array(2).fill(expect.stringMatching(/WHERE|JOIN|GROUP BY/)));
    }
    // The count comes last.
    expect(plans.at(-2).remote).toEqual(Array(2).fill(expect.stringMatching(sent)));
  });

  test('gives the reasons that memory gives', async () => {
    const rules = compile(SHOP, textOf('local.ocl'));
    const reasons = ({ violations }) => violations.map(({ rule, id, message }) => `${rule} ${id} ${message}`).sort();
    expect(reasons(await audit(rules, url))).toEqual(reasons(rules.check(objects.get(SHOP))));
  });

  test('fetches no whole table for the reasons', async () => {
    const rules = compile(SHOP, [textOf('local.ocl'), 'context Order inv: lines->forAll(quantity > 0)']);
    const sent = (await plansOf(rules, url, { explain: 2 })).flatMap(({ remote }) => remote);
    expect(sent.filter((text) => !/WHERE|JOIN|GROUP BY/.test(text))).toEqual([]);
  });

  test('finds duplicates across shards', async () => {
    const groups = await findDuplicateRows(SHOP, 'Customer', ['email'], url);
    expect(groups.map(({ members }) => members.length)).toEqual([4, 4]);
  });

  test('finds the faults that only the coordinator claims to rule out', async () => {
    const [, shard] = cluster.shards;
    const row = (id, team, word) => `('${ORGS[1]}', ${id}, ${team}, 'a', NULL, ${word}, 'OPEN', 1, now())`;
    await run(shard, `INSERT INTO task VALUES ${row(900, "'none'", "'w'")}, ${row(901, 'NULL', 'NULL')}`);
    onTestFinished(() => run(shard, 'DELETE FROM task WHERE id >= 900'));
    const rules = compile(BOARD, "context Task inv: word <> null inv: team?.most <> 0 inv: state <> 'done'");
    const expected = verdicts(rules.check(await objectsOf(BOARD, cluster.coordinator)));
    expect(expected.rules).toEqual(expect.arrayContaining(['Task.word 1', 'Task.team 1', 'Task.state 2']));
    expect(verdicts(await audit(rules, url))).toEqual(expected);
  });

  test('reports ids that repeat from one shard to another', async () => {
    const model = { classes: { Customer: { table: 'customers', properties: { id: 'Integer', email: 'String' } } } };
    const text = "context Customer inv: email <> 't1001'";
    const rules = compile(model, text);
    const files = { 'a.json': { ...model, objects: { Customer: objects.get(SHOP).Customer } }, 'a.ocl': text };
    const expected = verdicts(JSON.parse(runCli(['a.json', 'a.ocl', '--format', 'json'], files).stdout));
    expect(expected.rules).toEqual(['Customer.id 126', 'Customer::inv1 1']);
    expect(verdicts(await audit(rules, url))).toEqual(expected);
  });

  test('gives the same report with several jobs, and warns of their snapshots', async () => {
    const warn = vi.spyOn(process, 'emitWarning').mockImplementation(() => {});
    onTestFinished(() => warn.mockRestore());
    const rules = compile(SHOP, [textOf('local.ocl'), textOf('spanning.ocl')]);
    expect(await audit(rules, url, { jobs: 3 })).toEqual(await audit(rules, url));
    expect(warn.mock.calls).toEqual([[expect.stringContaining('its own snapshot of each shard'), 'OclWarning']]);
  });
});

describe('the model of a coordinator', () => {
  test("is the example's, but for the references", async () => {
    const { classes } = JSON.parse(runCli(['infer', '--db', url]).stdout);
    const { Customer, Line, Order } = structuredClone(SHOP.classes);
    delete Line.properties.order;
    delete Order.properties.customer;
    expect([classes.Customer, classes.Line, classes.Order]).toEqual([Customer, Line, Order]);
  });

  test('is told which columns a reference may mean', async () => {
    const model = structuredClone(SHOP);
    delete model.classes.Line.properties.order.column;
    await expect(audit(compile(model, 'context Order inv: lines->notEmpty()'), url)).rejects.toThrow(
      'set "column": ["tenant_id", "order_id"] on Line.order',
    );
  });
});

describe('enforcement through a coordinator', () => {
  const remote = "SERVER shard1 OPTIONS (table_name 'customers')";
  const columns = '(tenant_id integer, id integer)';

  test('is refused with the reason', () => {
    const files = { 'model.json': SHOP, 'rules.ocl': textOf('local.ocl') };
    const { status, stderr } = runCli(['enforce', 'model.json', 'rules.ocl', '--db', url], files);
    expect(stderr).toContain('orders has rows on other servers, and a guard here would let violations through');
    expect(status).toBe(2);
  });

  test.for([
    [
      'deep',
      `CREATE TABLE deep ${columns} PARTITION BY LIST (tenant_id);
       CREATE TABLE deep_1 PARTITION OF deep DEFAULT PARTITION BY LIST (id);
       CREATE FOREIGN TABLE deep_2 PARTITION OF deep_1 DEFAULT ${remote}`,
    ],
    [
      'elder',
      `CREATE TABLE elder ${columns}; CREATE TABLE heir (more integer) INHERITS (elder);
       CREATE TABLE other (); CREATE FOREIGN TABLE far () INHERITS (other, heir) ${remote}`,
    ],
  ])('is refused for the table %s', async ([table, statements]) => {
    await run(cluster.coordinator, statements);
    const rules = compile(
      { classes: { Row: { table, properties: { id: 'Integer' } } } },
      'context Row check A: id > 0',
    );
    await expect(enforce(rules, url)).rejects.toThrow(`${table} has rows on other servers`);
  });

  test("is not refused for the coordinator's own tables", async () => {
    await enforce(compile(await introspect(url), "context Kind check Named: name <> ''"), url);
    await expect(run(cluster.coordinator, "INSERT INTO kind VALUES ('')")).rejects.toMatchObject({ code: '23514' });
  });
});

// These two come last, since the rules stay installed and the shard stays down.
test('the commands in the docs enforce rules on each shard, against writes by either way', async () => {
  const [first, second] = cluster.shards;
  await run(cluster.coordinator, 'TRUNCATE lines, orders');
  const docs = readFileSync(join(PROJECT, 'docs', 'scale.md'), 'utf8');
  const [, commands] = /^### Enforcing on each shard$.*?^```sh no-run$(.*?)^```$/ms.exec(docs);
  const env = { ...process.env, SHARD1: first.url, SHARD2: second.url, NODE: process.execPath, CLI };
  const script = commands.replaceAll('ocl-check', '"$NODE" "$CLI"');
  expect(spawnSync('sh', ['-ec', script], { cwd: PROJECT, env, encoding: 'utf8' })).toMatchObject({ status: 0 });

  for (const [server, tenant] of [
    [cluster.coordinator, 1],
    [second, 100],
  ]) {
    const line = (id) => `INSERT INTO lines VALUES (${tenant}, ${id}, 1, 'code ${id}', 0, 1);`;
    await run(server, `INSERT INTO orders VALUES (${tenant}, 1, 1, 0); ${[1, 2, 3].map(line).join('')}`);
    await expect(run(server, line(4))).rejects.toThrow('Order::AtMostThreeLines');
  }
});

test('a shard that stops in mid-audit leaves rules unchecked, by name', async () => {
  const [, shard] = cluster.shards;
  const holder = await clientOf(shard.url);
  await holder.query('BEGIN; LOCK TABLE customers');
  // Only the second rule's message reads the table that is locked.
  const rules = `context Line inv Holds: price > 0 inv Stalls(order.customer.email): quantity > 0 inv Later: price < 9`;
  const files = { 'model.json': SHOP, 'rules.ocl': rules };
  const command = ['model.json', 'rules.ocl', '--db', url];
  const { ended } = startCli([...command, '--format', 'json'], files);
  await untilBlocked(holder, 1);
  await shard.stop();

  const { status, stdout, stderr } = await ended;
  expect(stderr).toContain('could not read from a foreign server');
  expect(stderr).toContain('2 of 3 rules were left unchecked: Line::Stalls, Line::Later');
  expect({ status, stdout }).toEqual({ status: 2, stdout: '' });

  const again = runCli([...command, '--jobs', '2'], files);
  expect(again.stderr).toMatch(/could not connect to server "shard2".*3 of 3 rules were left unchecked/s);
  expect(again.status).toBe(2);
});
