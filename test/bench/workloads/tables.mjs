// A shop in tables: `size` lines, ten to an order, and ten orders to a customer. An order's lines are scattered.
export const model = {
  classes: {
    Customer: { properties: { id: 'Integer', region: 'Integer', credit: 'Integer' } },
    Order: {
      table: 'orders',
      properties: { id: 'Integer', total: 'Decimal(12,2)', customer: { type: 'Customer', opposite: 'orders' } },
    },
    Line: {
      properties: {
        id: 'Integer',
        order: { type: 'Order', opposite: 'lines' },
        parent: { type: 'Line?', opposite: 'children' },
        code: 'String',
        quantity: 'Integer',
        price: 'Decimal(10,2)',
        starts: 'Integer',
        ends: 'Integer',
      },
    },
  },
};

const FOREIGN_KEYS = [
  ['line', 'order_id'],
  ['line', 'parent_id'],
  ['orders', 'customer_id'],
];

const analyse = (dialect) =>
  ({ sqlite: ['ANALYZE'], postgres: ['VACUUM ANALYZE'], mysql: ['ANALYZE TABLE customer, orders, line'] })[dialect];

/** Statements that make and fill the tables. About one order in a thousand breaks each rule. */
export function filling(dialect, size) {
  const orders = size / 10;
  const div = dialect === 'mysql' ? 'DIV' : '/';
  const numbers = (count) => {
    if (dialect === 'postgres') return `generate_series(0, ${count - 1}) AS numbers (n)`;
    const thousand = 'WITH RECURSIVE t (n) AS (SELECT 0 UNION ALL SELECT n + 1 FROM t WHERE n < 999)';
    const product = `SELECT a.n * 1000 + b.n AS n FROM t a, t b WHERE a.n * 1000 < ${count}`;
    return `(${thousand} ${product}) AS numbers WHERE n < ${count} ORDER BY n`;
  };
  const place = `(n ${div} ${orders})`;
  const at = (fault, then, otherwise) =>
    `CASE WHEN ${place} = 9 AND n % 1000 = ${fault} THEN ${then} ELSE ${otherwise} END`;
  const numeral = at(2, `n - ${orders}`, 'n');
  const code = dialect === 'mysql' ? `CONCAT('C', ${numeral})` : `'C' || ${numeral}`;
  // Lines form chains of four, and a few chains are closed into rings.
  const parent = `CASE WHEN n % 4 > 0 THEN n - 1 WHEN n % 40000 = 0 THEN n + 3 END`;
  return [
    'CREATE TABLE customer (id INTEGER PRIMARY KEY, region INTEGER NOT NULL, credit INTEGER NOT NULL)',
    'CREATE TABLE orders (id INTEGER PRIMARY KEY, customer_id INTEGER NOT NULL, total DECIMAL(12, 2) NOT NULL)',
    `CREATE TABLE line (id INTEGER PRIMARY KEY, order_id INTEGER NOT NULL, parent_id INTEGER, code VARCHAR(20) NOT NULL,
       quantity INTEGER NOT NULL, price DECIMAL(10, 2) NOT NULL, starts INTEGER NOT NULL, ends INTEGER NOT NULL)`,
    `INSERT INTO customer SELECT n, n % 50, CASE WHEN n % 1000 = 7 THEN 1 ELSE 200 END FROM ${numbers(size / 100)}`,
    `INSERT INTO orders SELECT n, n ${div} 10, 39.8 FROM ${numbers(orders)}`,
    `INSERT INTO line SELECT n, n % ${orders}, ${parent}, ${code}, ${at(1, 0, 2)}, 1.99, ${place} * 10 - ${at(3, 5, 0)},
       ${place} * 10 + 10 FROM ${numbers(size)}`,
    ...analyse(dialect),
  ];
}

export const indexing = (dialect) => [
  ...FOREIGN_KEYS.map(([table, column]) => `CREATE INDEX ${table}_${column} ON ${table} (${column})`),
  ...analyse(dialect),
];

const exact = (column, dialect) => (dialect === 'mysql' ? `CAST(${column} AS BINARY)` : column);

/** A total of each order's lines, by one pass or, given an index, by a look-up for each order. */
const perOrder = (total, isWrong, { indexed }, where = 'TRUE') => [
  `SELECT o.id FROM orders o LEFT JOIN (SELECT order_id, ${total} AS v FROM line WHERE ${where} GROUP BY order_id) g
     ON g.order_id = o.id WHERE ${isWrong('COALESCE(g.v, 0)')}`,
  indexed &&
    `SELECT id FROM orders o WHERE ${isWrong(`COALESCE((SELECT ${total} FROM line WHERE order_id = o.id AND ${where}), 0)`)}`,
];

const repeatedCodes = ({ dialect }) => [
  `SELECT DISTINCT order_id FROM line GROUP BY order_id, ${exact('code', dialect)} HAVING COUNT(*) > 1`,
  `SELECT order_id FROM line GROUP BY order_id HAVING COUNT(DISTINCT ${exact('code', dialect)}) < COUNT(*)`,
];

/** `byHand` gives the queries that a person might write. The quickest on each database counts. */
export const workloads = [
  { name: 'scalar', rule: 'context Line inv: quantity >= 1', byHand: () => ['SELECT id FROM line WHERE quantity < 1'] },
  {
    name: 'forAll',
    rule: 'context Order inv: lines->forAll(quantity >= 1)',
    byHand: () => [
      'SELECT DISTINCT order_id FROM line WHERE quantity < 1',
      'SELECT id FROM orders WHERE id IN (SELECT order_id FROM line WHERE quantity < 1)',
    ],
  },
  {
    name: 'sum',
    rule: 'context Order inv: total = lines->collect(price * quantity)->sum()',
    byHand: (setting) =>
      setting.dialect === 'sqlite'
        ? perOrder('SUM(round(price * 100) * quantity)', (sum) => `round(total * 100) <> ${sum}`, setting)
        : perOrder('SUM(price * quantity)', (sum) => `total <> ${sum}`, setting),
  },
  { name: 'isUnique', rule: 'context Order inv: lines->isUnique(code)', byHand: repeatedCodes },
  {
    name: 'unique',
    rule: 'context Line unique: order.customer, code',
    byHand({ dialect }) {
      const [from, code] = ['FROM line l JOIN orders o ON o.id = l.order_id', exact('l.code', dialect)];
      return [
        `SELECT l.id ${from} JOIN (SELECT o.customer_id, ${code} AS code ${from} GROUP BY 1, 2 HAVING COUNT(*) > 1) g
           ON g.customer_id = o.customer_id AND g.code = ${code}`,
        `SELECT id FROM (SELECT l.id, COUNT(*) OVER (PARTITION BY o.customer_id, ${code}) AS n ${from}) g WHERE n > 1`,
      ];
    },
  },
  {
    name: 'disjoint',
    rule: 'context Line disjoint: starts .. ends per order',
    byHand: ({ indexed }) => [
      `SELECT id FROM (SELECT id, starts, ends, LEAD(starts) OVER (PARTITION BY order_id ORDER BY starts, id) AS later,
         MAX(ends) OVER (PARTITION BY order_id ORDER BY starts, id ROWS BETWEEN UNBOUNDED PRECEDING AND 1 PRECEDING) AS earlier
         FROM line WHERE starts < ends) g WHERE later < ends OR earlier > starts`,
      indexed &&
        `SELECT id FROM line a WHERE starts < ends AND EXISTS (SELECT 1 FROM line b WHERE b.order_id = a.order_id
           AND b.id <> a.id AND b.starts < b.ends AND b.starts < a.ends AND a.starts < b.ends)`,
    ],
  },
  {
    name: 'more: pairwise',
    rule: 'context Order inv: lines->forAll(a, b | a <> b implies a.code <> b.code)',
    byHand: repeatedCodes,
  },
  { name: 'more: distinct', rule: 'context Order distinct: lines by code', byHand: repeatedCodes },
  {
    name: 'more: select size',
    rule: 'context Order inv: lines->select(quantity > 0)->size() >= 10',
    byHand: (setting) => perOrder('COUNT(*)', (count) => `${count} < 10`, setting, 'quantity > 0'),
  },
  {
    name: 'more: asSet size',
    rule: 'context Order inv: lines.quantity->asSet()->size() <= 1',
    byHand: (setting) => perOrder('COUNT(DISTINCT quantity)', (count) => `${count} > 1`, setting),
  },
  {
    name: 'more: allInstances',
    rule: 'context Order inv: not Line.allInstances()->exists(l | l.order = self and l.quantity < 1)',
    byHand: () => ['SELECT id FROM orders WHERE id IN (SELECT order_id FROM line WHERE quantity < 1)'],
  },
  {
    name: 'more: outer value',
    rule: 'context Order inv: lines->forAll(l | l.quantity * 20 > total)',
    byHand: () => [
      'SELECT DISTINCT o.id FROM line l JOIN orders o ON o.id = l.order_id WHERE l.quantity * 20 <= o.total',
    ],
  },
  {
    name: 'more: two hops',
    rule: 'context Customer inv: orders.lines.quantity->sum() <= credit',
    byHand: ({ indexed }) => [
      `SELECT c.id FROM customer c LEFT JOIN (SELECT customer_id, SUM(quantity) AS v FROM line l
         JOIN orders o ON o.id = l.order_id GROUP BY customer_id) g ON g.customer_id = c.id WHERE COALESCE(v, 0) > credit`,
      indexed &&
        `SELECT id FROM customer c WHERE credit < (SELECT COALESCE(SUM(quantity), 0) FROM orders o
           JOIN line l ON l.order_id = o.id WHERE o.customer_id = c.id)`,
    ],
  },
  ...Object.entries({ up: 'parent', down: 'children' }).map(([direction, step]) => ({
    name: `more: closure ${direction}`,
    rule: `context Line inv: ${step}->closure(${step})->excludes(self)`,
    byHand: () => [
      `WITH RECURSIVE up (origin, node) AS (SELECT id, parent_id FROM line WHERE parent_id IS NOT NULL UNION
         SELECT origin, parent_id FROM up JOIN line ON line.id = node WHERE parent_id IS NOT NULL)
       SELECT origin FROM up WHERE origin = node`,
    ],
  })),
];
