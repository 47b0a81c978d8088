INSERT INTO customers VALUES (1, 1, 'sales@example.com'), (1, 2, 'desk@example.com'), (100, 1, 'sales@example.com');
INSERT INTO orders VALUES (1, 1, 1, 7), (1, 2, 1, 4), (100, 1, 1, 10);
INSERT INTO lines VALUES
  (1, 1, 1, 'A', 2, 1.50), (1, 2, 1, 'B', 1, 4), (1, 3, 2, 'B', 1, 4),
  (100, 1, 1, 'A', 1, 1), (100, 2, 1, 'B', 1, 2), (100, 3, 1, 'C', 1, 3), (100, 4, 1, 'D', 1, 4);
