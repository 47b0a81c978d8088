const to = (type, opposite) => ({ type, opposite });

export const model = {
  classes: {
    Spec: { properties: { id: 'Integer', project: 'Integer', budget: 'Integer' } },
    Item: { properties: { id: 'Integer', spec: to('Spec', 'items'), code: 'String', price: 'Integer' } },
  },
};

/** `least` and `most` are the aims for single rows and for a bulk insert. */
export const workloads = [
  { name: 'unique', rule: 'context Item unique Code: spec.project, code', least: 0.7, most: 6 },
  { name: 'sum', rule: 'context Spec inv Budget: items.price->sum() <= budget', least: 0.5, most: 4 },
];

export const ITEMS_PER_SPEC = 10;

const SPECS_PER_PROJECT = 5;

const NUMBERS = {
  postgres: (count) => `generate_series(1, ${count}) AS numbers (n)`,
  mysql: (count) => `(SELECT seq AS n FROM seq_1_to_${count}) AS numbers`,
  sqlite: (count) =>
    `(WITH RECURSIVE numbers (n) AS (SELECT 1 UNION ALL SELECT n + 1 FROM numbers WHERE n < ${count}) SELECT n FROM numbers)`,
};

/** Items with the ids after `last`, spread evenly over the specs. */
export const insertItems = (dialect, last, count, specs) =>
  `INSERT INTO item SELECT ${last} + n, n % ${specs} + 1, CAST(${last} + n AS ${dialect === 'mysql' ? 'char' : 'text'}), 1
   FROM ${NUMBERS[dialect](count)}`;

/** With or without a rule, the tables have the same foreign key and indexes. */
export const filling = (dialect, items, specs = items / ITEMS_PER_SPEC) => [
  'CREATE TABLE spec (id integer PRIMARY KEY, project integer NOT NULL, budget integer NOT NULL)',
  `CREATE TABLE item (id integer PRIMARY KEY, spec_id integer NOT NULL, code varchar(20) NOT NULL, price integer NOT NULL
   ${dialect === 'sqlite' ? ', FOREIGN KEY (spec_id) REFERENCES spec (id)' : ''})`,
  `INSERT INTO spec SELECT n, n % ${specs / SPECS_PER_PROJECT}, 1000000 FROM ${NUMBERS[dialect](specs)}`,
  insertItems(dialect, 0, items, specs),
  'CREATE INDEX spec_project ON spec (project)',
  'CREATE INDEX item_spec ON item (spec_id)',
  'CREATE INDEX item_code ON item (code)',
  ...(dialect === 'sqlite' ? [] : ['ALTER TABLE item ADD FOREIGN KEY (spec_id) REFERENCES spec (id)']),
  { postgres: 'VACUUM ANALYZE spec, item', mysql: 'ANALYZE TABLE spec, item', sqlite: 'ANALYZE' }[dialect],
];
