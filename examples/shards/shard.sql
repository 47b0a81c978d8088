CREATE TABLE customers (
  tenant_id integer, id integer, email text NOT NULL,
  PRIMARY KEY (tenant_id, id));
CREATE TABLE orders (
  tenant_id integer, id integer, customer_id integer NOT NULL, total numeric(10, 2) NOT NULL,
  PRIMARY KEY (tenant_id, id), FOREIGN KEY (tenant_id, customer_id) REFERENCES customers);
CREATE TABLE lines (
  tenant_id integer, id integer, order_id integer NOT NULL,
  code text NOT NULL, quantity integer NOT NULL, price numeric(10, 2) NOT NULL,
  PRIMARY KEY (tenant_id, id), FOREIGN KEY (tenant_id, order_id) REFERENCES orders);
CREATE INDEX ON orders (tenant_id, customer_id);
CREATE INDEX ON lines (tenant_id, order_id);
