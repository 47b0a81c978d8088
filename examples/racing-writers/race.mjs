import { readFileSync } from 'node:fs';
import { compile } from 'ocl-check';
import { enforce, introspect, toValidationError } from 'ocl-check/sql';
import pg from 'pg';
import { startServer } from '../postgres-server.mjs';

const server = await startServer();
const writers = [new pg.Client(server.url), new pg.Client(server.url)];
const [first] = writers;

async function reviewCount(client, paper) {
  const { rows } = await client.query('SELECT count(*) FROM reviews WHERE paper_id = $1', [paper]);
  return Number(rows[0].count);
}

/** The usual code: count, and insert if there is room. Both writers count before either inserts. */
async function race(paper, rules) {
  for (const client of writers) await client.query('BEGIN');
  const counts = await Promise.all(writers.map((client) => reviewCount(client, paper)));
  console.log(`  The writers count ${counts.join(' and ')} reviews, so both see room for one more.`);
  const outcomes = writers.map(async (client, index) => {
    try {
      if (counts[index] < 3) await client.query('INSERT INTO reviews (paper_id) VALUES ($1)', [paper]);
      await client.query('COMMIT');
      return 'One commits.';
    } catch (error) {
      await client.query('ROLLBACK');
      const refusal = toValidationError(rules, error);
      if (!refusal) throw error;
      const [{ rule, message }] = refusal.violations;
      return `One is refused by ${rule}: ${message}.`;
    }
  });
  for (const outcome of (await Promise.all(outcomes)).sort()) console.log(`  ${outcome}`);
  console.log(`  The paper has ${await reviewCount(first, paper)} reviews.`);
}

try {
  for (const client of writers) await client.connect();
  await first.query(`
    CREATE TABLE papers (id integer PRIMARY KEY);
    CREATE TABLE reviews (id serial PRIMARY KEY, paper_id integer NOT NULL REFERENCES papers);
    CREATE INDEX ON reviews (paper_id);
    INSERT INTO papers VALUES (1), (2);
    INSERT INTO reviews (paper_id) VALUES (1), (1), (2), (2)`);
  const rules = compile(await introspect(server.url), readFileSync(new URL('rules.ocl', import.meta.url), 'utf8'));

  console.log("With only the application's check:");
  await race(1, rules);

  // A rule is installed only on rows that keep it.
  await first.query('DELETE FROM reviews WHERE paper_id = 1');
  await enforce(rules, server.url);

  console.log('With the rule enforced:');
  await race(2, rules);
} finally {
  for (const client of writers) await client.end();
  await server.stop();
}
