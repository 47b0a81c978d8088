CREATE TABLE client (id INTEGER PRIMARY KEY, name TEXT NOT NULL);
CREATE TABLE profile (id INTEGER PRIMARY KEY, client_id INTEGER NOT NULL REFERENCES client);
CREATE TABLE user (id INTEGER PRIMARY KEY, name TEXT NOT NULL, profile_id INTEGER NOT NULL REFERENCES profile);
CREATE TABLE extension (
  id INTEGER PRIMARY KEY,
  number TEXT NOT NULL,
  active BOOLEAN NOT NULL,
  user_id INTEGER NOT NULL REFERENCES user
);
CREATE INDEX profile_client ON profile (client_id);
CREATE INDEX user_profile ON user (profile_id);
CREATE INDEX extension_user ON extension (user_id);
CREATE INDEX extension_number ON extension (number);

INSERT INTO client VALUES (1, 'Harbour Freight'), (2, 'Linden Dental');
INSERT INTO profile VALUES (11, 1), (12, 1), (13, 2);
INSERT INTO user VALUES (1, 'Ines', 11), (2, 'Jonas', 12), (3, 'Kavya', 13);
INSERT INTO extension VALUES (1, '201', TRUE, 1), (2, '202', TRUE, 2), (3, '201', TRUE, 3), (4, '305', FALSE, 1), (5, '305', TRUE, 2);
