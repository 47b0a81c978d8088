-- No primary key and no foreign key is possible here.
CREATE TABLE customers (tenant_id integer NOT NULL, id integer NOT NULL, email text NOT NULL)
  PARTITION BY RANGE (tenant_id);
CREATE TABLE orders (
  tenant_id integer NOT NULL, id integer NOT NULL, customer_id integer NOT NULL, total numeric(10, 2) NOT NULL)
  PARTITION BY RANGE (tenant_id);
CREATE TABLE lines (
  tenant_id integer NOT NULL, id integer NOT NULL, order_id integer NOT NULL,
  code text NOT NULL, quantity integer NOT NULL, price numeric(10, 2) NOT NULL)
  PARTITION BY RANGE (tenant_id);

CREATE FOREIGN TABLE customers_1 PARTITION OF customers FOR VALUES FROM (MINVALUE) TO (100)
  SERVER shard1 OPTIONS (table_name 'customers');
CREATE FOREIGN TABLE customers_2 PARTITION OF customers FOR VALUES FROM (100) TO (MAXVALUE)
  SERVER shard2 OPTIONS (table_name 'customers');
CREATE FOREIGN TABLE orders_1 PARTITION OF orders FOR VALUES FROM (MINVALUE) TO (100)
  SERVER shard1 OPTIONS (table_name 'orders');
CREATE FOREIGN TABLE orders_2 PARTITION OF orders FOR VALUES FROM (100) TO (MAXVALUE)
  SERVER shard2 OPTIONS (table_name 'orders');
CREATE FOREIGN TABLE lines_1 PARTITION OF lines FOR VALUES FROM (MINVALUE) TO (100)
  SERVER shard1 OPTIONS (table_name 'lines');
CREATE FOREIGN TABLE lines_2 PARTITION OF lines FOR VALUES FROM (100) TO (MAXVALUE)
  SERVER shard2 OPTIONS (table_name 'lines');
