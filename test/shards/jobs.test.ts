import pg from 'pg';
import { afterAll, beforeAll, beforeEach, describe, expect, onTestFinished, test, vi } from 'vitest';
import { compile } from '../../src/index.js';
import { audit, introspect } from '../../src/sql.js';
import { runCli, SHOP } from '../cli/run-cli.js';
import { DIALECTS_AT_HAND, scratchDatabase } from '../databases/index.js';
import { clientOf, startCli, untilBlocked } from './support.js';

const NAMES = ['A', 'B', 'C', 'D'];
const RULES = NAMES.map((name) => `context ${name} inv Small: n < 2`).join('\n');
const ALL_LEFT = '4 of 4 rules were left unchecked: A::Small, B::Small, C::Small, D::Small';

let warnings;
beforeEach(() => {
  warnings = [];
  const spy = vi.spyOn(process, 'emitWarning').mockImplementation((text) => void warnings.push(text));
  return () => spy.mockRestore();
});

describe('jobs on PostgreSQL', () => {
  let scratch;
  let rules;
  let expected;
  beforeAll(async () => {
    scratch = await scratchDatabase('postgres');
    // Reading a view waits for whoever holds the lock of its number.
    const views = NAMES.map(
      (name, index) =>
        `CREATE VIEW ${name} AS SELECT * FROM numbers WHERE (SELECT pg_advisory_xact_lock_shared(${index})) IS NOT NULL`,
    );
    await scratch.execute(
      `CREATE TABLE numbers (id integer, n integer); INSERT INTO numbers VALUES (1, 1), (2, 2); ${views.join(';')}`,
    );
    rules = compile(await introspect(scratch.url), RULES);
    expected = await audit(rules, scratch.url);
    expect(expected.violations).toHaveLength(4);
  });
  afterAll(() => scratch.drop());

  async function gate(locks = [0, 1, 2, 3]) {
    const holder = await clientOf(scratch.url);
    await holder.query(`SELECT pg_advisory_lock(n) FROM unnest('{${locks}}'::int[]) n`);
    return holder;
  }

  function poolOf(options) {
    const pool = new pg.Pool({ connectionString: scratch.url, ...options }).on('error', () => {});
    onTestFinished(() => pool.end());
    return pool;
  }

  test('run at once, on the snapshot from before a concurrent write, and report in order', async () => {
    const holder = await gate();
    const pool = poolOf();
    onTestFinished(() => scratch.execute('DELETE FROM numbers WHERE id = 3'));
    // The write is committed after the first connection has its snapshot, and before any other is opened.
    let leases = 0;
    let written;
    const late = {
      totalCount: 0,
      query: pool.query,
      async connect() {
        if (leases++ > 0) written ??= scratch.execute('INSERT INTO numbers VALUES (3, 3)');
        await written;
        return pool.connect();
      },
    };
    const report = audit(rules, late, { jobs: 4 });
    await untilBlocked(holder, 4);
    for (const lock of [3, 2, 1, 0]) await holder.query(`SELECT pg_advisory_unlock(${lock})`);
    expect(await report).toEqual(expected);
    expect((await audit(rules, scratch.url)).violations).toHaveLength(8);
    expect([warnings, pool.idleCount]).toEqual([[], 4]);
  });

  test('make do with a pool of one', async () => {
    expect(await audit(rules, poolOf({ max: 1 }), { jobs: 4 })).toEqual(expected);
  });

  test('say so if a connection is refused, and go on', async () => {
    const holder = await gate([0]);
    const report = audit(rules, poolOf({ max: 1, connectionTimeoutMillis: 1000 }), { jobs: 2 });
    await vi.waitUntil(() => warnings.length > 0, { timeout: 60_000 });
    await holder.query('SELECT pg_advisory_unlock_all()');
    expect(await report).toEqual(expected);
    expect(warnings).toEqual([expect.stringContaining('a job did not start')]);
  });

  test('leave to the first connection what a lock keeps them from', async () => {
    const holder = await gate([0, 1]);
    const report = audit(rules, scratch.url, { jobs: 2, structure: 'none' });
    await untilBlocked(holder, 2);
    await untilBlocked(holder, 1);
    await holder.query('SELECT pg_advisory_unlock_all()');
    expect(await report).toEqual(expected);
  });

  test('are one on a Client, with a warning', async () => {
    expect(await audit(rules, await clientOf(scratch.url), { jobs: 4 })).toEqual(expected);
    expect(warnings).toEqual([expect.stringContaining('one at a time, since a Client is one connection')]);
  });

  test('are all cancelled, and given back, before an aborted audit rejects', async () => {
    const [holder, pool, controller] = [await gate(), poolOf(), new AbortController()];
    const report = audit(rules, pool, { jobs: 4, signal: controller.signal });
    await untilBlocked(holder, 4);
    controller.abort();
    await expect(report).rejects.toThrow(new RegExp(`cancelled.*${ALL_LEFT}`, 's'));
    expect(pool.idleCount).toBe(4);
    await untilBlocked(holder, 0);
  });

  test('all end when one loses its connection, which names what is unchecked and what is broken', async () => {
    const [holder, pool] = [await gate([1, 3]), poolOf()];
    const failure = audit(rules, pool, { jobs: 2 }).catch((error) => error);
    await untilBlocked(holder, 2);
    await holder.query(`SELECT pg_terminate_backend(pid) FROM pg_locks JOIN pg_database d ON d.oid = database
      WHERE NOT granted AND objid = 1 AND datname = current_database()`);
    const { message, cause } = await failure;
    expect(message).toMatch(/was lost.*2 of 4 rules were left unchecked: B::Small, D::Small.*of A::Small, C::Small/s);
    expect(cause.code).toBe('57P01');
    expect(pool.idleCount).toBe(pool.totalCount);
  });

  test('end with --timeout', async () => {
    const holder = await gate();
    const command = ['rules.ocl', '--db', scratch.url, '--jobs', '4', '--timeout', '3'];
    const { status, stdout, stderr } = await startCli(command, { 'rules.ocl': RULES }).ended;
    expect(stderr).toMatch(new RegExp(`timed out.*${ALL_LEFT}`, 's'));
    expect({ status, stdout }).toEqual({ status: 2, stdout: '' });
    await untilBlocked(holder, 0);
  });

  test('end with Ctrl-C', async () => {
    const holder = await gate();
    const { child, ended } = startCli(['rules.ocl', '--db', scratch.url, '--jobs', '4'], { 'rules.ocl': RULES });
    await untilBlocked(holder, 4);
    child.kill('SIGINT');
    expect(await ended).toMatchObject({ signal: 'SIGINT', stdout: '' });
    await untilBlocked(holder, 0);
  });

  test.for([0, 1.5, '2'])('cannot number %j', async (jobs) => {
    await expect(audit(rules, scratch.url, { jobs })).rejects.toThrow('jobs must be a whole number');
  });
});

test.for(DIALECTS_AT_HAND.filter((dialect) => dialect !== 'postgres'))('--jobs on %s warns', async (dialect) => {
  const { url, execute, drop } = await scratchDatabase(dialect);
  onTestFinished(drop);
  await execute('CREATE TABLE a (id integer PRIMARY KEY, n integer); INSERT INTO a VALUES (1, 2)');
  const { status, stderr } = runCli(['a.ocl', '--db', url, '--jobs', '2'], { 'a.ocl': 'context A check: n < 2' });
  expect(stderr).toMatch(/warning: the rules run one at a time.*can't share a snapshot/);
  expect(status).toBe(1);
});

test.for([
  ['2', '--jobs needs --db'],
  ['0', 'whole number'],
])('--jobs %s on files is an error', ([jobs, message]) => {
  const { status, stderr } = runCli(['shop.json', 'a.ocl', '--jobs', jobs], { 'shop.json': SHOP, 'a.ocl': RULES });
  expect(stderr).toContain(message);
  expect(status).toBe(2);
});
