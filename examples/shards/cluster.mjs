// A coordinator and two shards, each a PostgreSQL server of its own.
import { readFileSync } from 'node:fs';
import pg from 'pg';
import { startServer } from '../postgres-server.mjs';

export const textOf = (file) => readFileSync(new URL(file, import.meta.url), 'utf8');

/** Runs statements on a connection of their own. */
export async function run({ url }, statements) {
  const client = new pg.Client(url);
  await client.connect();
  return client.query(statements).finally(() => client.end());
}

/** Starts the servers, with the empty tables of shard.sql and coordinator.sql. */
export async function startCluster() {
  const attempts = await Promise.allSettled([startServer(), startServer(), startServer()]);
  const servers = attempts.flatMap(({ value }) => value ?? []);
  const stop = () => Promise.all(servers.map((server) => server.stop()));
  const [coordinator, ...shards] = servers;
  try {
    const failed = attempts.find(({ status }) => status === 'rejected');
    if (failed) throw failed.reason;
    await run(coordinator, 'CREATE EXTENSION postgres_fdw');
    for (const [index, shard] of shards.entries()) {
      const name = `shard${index + 1}`;
      await run(shard, textOf('shard.sql'));
      await run(
        coordinator,
        `CREATE SERVER ${name} FOREIGN DATA WRAPPER postgres_fdw OPTIONS (
           host '127.0.0.1', port '${shard.port}', dbname 'postgres', async_capable 'true', fetch_size '10000');
         CREATE USER MAPPING FOR CURRENT_USER SERVER ${name} OPTIONS (user 'postgres', password '${shard.password}')`,
      );
    }
    await run(coordinator, textOf('coordinator.sql'));
  } catch (error) {
    await stop();
    throw error;
  }
  return { coordinator, shards, stop };
}
