import { run, textOf } from '../../examples/shards/cluster.mjs';

export const SHOP = JSON.parse(textOf('model.json'));

/** Four tenants, two to a shard, with the same ids. Some orders have no lines, and some customers no orders. */
export const SHOP_ROWS = `
  CREATE TEMPORARY TABLE tenants AS SELECT unnest(ARRAY[1, 2, 100, 101]) AS t;
  INSERT INTO customers SELECT t, n, CASE WHEN n % 20 = 0 THEN 'all' ELSE 't' || t END || n FROM tenants, generate_series(1, 42) n;
  INSERT INTO orders SELECT t, n, n % 40 + 1, CASE WHEN n % 97 = t % 7 THEN 1 ELSE 6 END FROM tenants, generate_series(1, 303) n;
  INSERT INTO lines SELECT t, n, n % 300 + 1, 'C' || CASE WHEN n % 211 = t % 5 THEN n % 40 ELSE n END,
    CASE WHEN n % 190 = t THEN 0 ELSE 1 END, 2 FROM tenants, generate_series(1, 900 + t % 4) n;
  ANALYZE customers, orders, lines`;

export const BOARD = {
  enums: { State: ['open', 'done'] },
  classes: {
    Team: { id: ['org', 'slug'], properties: { org: 'String', slug: 'String', most: 'Integer' } },
    Task: {
      id: ['org', 'id'],
      properties: {
        org: 'String',
        id: 'Integer',
        team: { type: 'Team?', column: ['org', 'team_slug'], opposite: 'tasks' },
        kind: { type: 'Kind', opposite: 'tasks' },
        tag: 'String?',
        word: 'String',
        state: 'State',
        hours: 'Integer?',
        due: 'DateTime',
      },
    },
    Kind: { id: 'name', properties: { name: 'String' } },
  },
};

const [ONE, TWO] = ['0', 'f'].map((digit) => `${digit.repeat(8)}-0000-0000-0000-000000000000`);
export const ORGS = [ONE, TWO];

const boardColumns = (text, word, required) => ({
  team: `org uuid ${required}, slug ${text} ${required}, most integer ${required}`,
  task: `org uuid, id integer, team_slug text, kind_id ${word}, tag ${text}, word ${word} ${required}, state ${text}, hours integer, due timestamptz`,
});

/**
 * Sharded by a uuid, with text in a key, an optional reference, and a table on the coordinator. The coordinator declares
 * other collations than the second shard has, and constraints that neither shard has.
 */
export async function createBoard({ coordinator, shards: [first, second] }) {
  const create = (columns, more = '') =>
    Object.entries(columns)
      .map(([name, list]) => `CREATE TABLE ${name} (${list}) ${more};`)
      .join('');
  await run(first, create(boardColumns('text', 'text', '')));
  await run(
    second,
    `CREATE COLLATION any_case (provider = icu, locale = 'und-u-ks-level2', deterministic = false);
     ${create(boardColumns('text COLLATE any_case', 'text COLLATE "und-x-icu"', ''))}`,
  );
  const partitions = ['team', 'task'].map(
    (name) => `
      CREATE FOREIGN TABLE ${name}_1 PARTITION OF ${name} FOR VALUES IN ('${ONE}') SERVER shard1 OPTIONS (table_name '${name}');
      CREATE FOREIGN TABLE ${name}_2 PARTITION OF ${name} DEFAULT SERVER shard2 OPTIONS (table_name '${name}');`,
  );
  await run(
    coordinator,
    `${create(boardColumns('text', 'text COLLATE "C"', 'NOT NULL'), 'PARTITION BY LIST (org)')} ${partitions.join('')}
     CREATE TABLE kind (name text COLLATE "C" PRIMARY KEY);
     INSERT INTO kind VALUES ('a'), ('B'), ('c'), ('D');
     INSERT INTO team SELECT org, 's' || n, 3 FROM unnest('{${ORGS}}'::uuid[]) org, generate_series(0, 40) n;
     INSERT INTO task SELECT org, n, CASE WHEN n % 17 > 0 THEN 's' || n % 39 END, (ARRAY['a', 'B', 'c', 'D'])[n % 7 % 4 + 1],
       (ARRAY['x', 'X', NULL, 'é', U&'e\\0301', 'it''s', 'a\\b', 'a\\\\b', '', '\\170'])[n / 39 * (n % 5) % 10 + 1],
       (ARRAY['a', 'B', 'c', 'D'])[n % 4 + 1] || n / 3, (ARRAY['open', 'done'])[n % 2 + 1], nullif(n % 6, 5),
       '2030-01-01 00:00+02'::timestamptz + n * interval '1 hour'
     FROM unnest('{${ORGS}}'::uuid[]) org, generate_series(1, 140) n;
     ANALYZE team, task, kind`,
  );
}

const SELECTS = {
  Customer: 'SELECT tenant_id "tenantId", id, email FROM customers',
  Order: 'SELECT tenant_id "tenantId", id, ARRAY[tenant_id, customer_id] customer, total FROM orders',
  Line: 'SELECT tenant_id "tenantId", id, ARRAY[tenant_id, order_id] "order", code, quantity, price FROM lines',
  Team: 'SELECT * FROM team',
  Task: 'SELECT *, kind_id kind, CASE WHEN team_slug IS NOT NULL THEN ARRAY[org::text, team_slug] END team FROM task',
  Kind: 'SELECT * FROM kind',
};

export async function objectsOf({ classes }, coordinator) {
  const lists = Object.keys(classes).map(async (name) => [name, (await run(coordinator, SELECTS[name])).rows]);
  return Object.fromEntries(await Promise.all(lists));
}
