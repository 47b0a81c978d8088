import { rmSync } from 'node:fs';
import Database from 'better-sqlite3';

rmSync('orders.db', { force: true });
const database = new Database('orders.db');
database.exec(`
  CREATE TABLE customers (id INTEGER PRIMARY KEY, name TEXT NOT NULL, email TEXT NOT NULL);
  CREATE TABLE orders (
    id INTEGER PRIMARY KEY,
    customer_id INTEGER NOT NULL REFERENCES customers,
    total DECIMAL(10,2) NOT NULL
  );
  CREATE TABLE order_lines (
    id INTEGER PRIMARY KEY,
    order_id INTEGER NOT NULL REFERENCES orders,
    price DECIMAL(10,2) NOT NULL
  );

  INSERT INTO customers VALUES (1, 'Zoë', 'zoë@example.com'), (2, 'Zoë B.', 'ZOË@example.com'), (3, 'Ann', 'ann@example.com');
  INSERT INTO orders VALUES (1, 1, 0.30), (2, 3, 25.00);
  INSERT INTO order_lines VALUES (1, 1, 0.10), (2, 1, 0.20), (3, 2, 19.99);
`);
database.close();
console.log('Made orders.db.');
