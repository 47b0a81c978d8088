import { spawn } from 'node:child_process';
import { text } from 'node:stream/consumers';
import pg from 'pg';
import { onTestFinished, vi } from 'vitest';
import { sql } from '../../src/code/sql.js';
import { inSnapshot, prepareAudit } from '../../src/rules/database.js';
import { CLI, folderWith } from '../cli/run-cli.js';

/** Starts the built command, and gives how it ends. */
export function startCli(args, files) {
  const child = spawn(process.execPath, [CLI, ...args], { cwd: folderWith(files) });
  const closed = new Promise((resolve) => child.on('close', (status, signal) => resolve({ status, signal })));
  const ended = Promise.all([closed, text(child.stdout), text(child.stderr)]);
  return { child, ended: ended.then(([how, stdout, stderr]) => ({ ...how, stdout, stderr })) };
}

/** A connection that lasts as long as the current test, or as its server. */
export async function clientOf(url) {
  const client = new pg.Client(url).on('error', () => {});
  await client.connect();
  onTestFinished(() => client.end());
  return client;
}

/** Waits until so many of the connections to the client's database are waiting for a lock. */
export const untilBlocked = (client, count) =>
  vi.waitUntil(
    async () => {
      const { rows } = await client.query(
        'SELECT FROM pg_locks JOIN pg_database d ON d.oid = database WHERE NOT granted AND datname = current_database()',
      );
      return rows.length === count;
    },
    { timeout: 60_000, interval: 20 },
  );

/** Audits, and gives the plan of each statement that reads the data, as EXPLAIN has it under the audit's settings. */
export function plansOf(rules, url, options = {}) {
  return inSnapshot(url, undefined, {}, async ({ session, catalog }) => {
    const sent = [];
    const noting = (method) => (statement) => {
      sent.push(statement);
      return session[method](statement);
    };
    const watched = { dialect: 'postgres', query: noting('query'), stream: noting('stream') };
    await prepareAudit(rules, { explain: 0, ...options })({ session: watched, catalog });
    const plans = [];
    for (const statement of sent) {
      const [[json]] = await session.query(sql`EXPLAIN (VERBOSE, FORMAT JSON) ${statement}`);
      const withParts = (node) => [node, ...(node.Plans ?? []).flatMap(withParts)];
      const nodes = withParts(JSON.parse(json)[0].Plan);
      const remote = nodes.flatMap((node) => node['Remote SQL'] ?? []);
      // The sum of the counts that shards send has no key.
      const isWork = (node) =>
        /Join|Loop|Sort|Window|Unique/.test(node['Node Type']) || node['Group Key'] || node.Filter;
      const local = nodes.filter(isWork).map((node) => `${node['Node Type']} ${node.Filter ?? ''}`);
      if (remote.length > 0) plans.push({ text: statement.print('postgres'), remote, local });
    }
    return plans;
  });
}
