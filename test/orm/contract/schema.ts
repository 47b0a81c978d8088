import type { DialectName } from '../../../src/code/dialects.js';
import { type ScratchDatabase, scratchDatabase } from '../../databases/index.js';

/**
 * Each fixture maps these tables to the same classes:
 *
 *     Project  id, client, status (an enum Status: DRAFT, ACTIVE), budget, items
 *     Item     id, project, code, slot?, price, discount, featured, tags
 *     Tag      id, label, items
 *
 * The link table is named as Prisma names an implicit one, since only Prisma has no choice: A is the item, B the tag.
 */
const TABLES = (id: string, status: string) => `
  CREATE TABLE project (
    id ${id}, client VARCHAR(40) NOT NULL, status ${status} NOT NULL DEFAULT 'DRAFT', budget DECIMAL(10,2) NOT NULL);
  CREATE TABLE item (
    id ${id}, project_id INTEGER NOT NULL, code VARCHAR(40) NOT NULL, slot INTEGER, price DECIMAL(10,2) NOT NULL,
    discount DECIMAL(10,2) NOT NULL DEFAULT 0, featured BOOLEAN NOT NULL DEFAULT FALSE,
    FOREIGN KEY (project_id) REFERENCES project (id) ON DELETE CASCADE);
  CREATE TABLE tag (id ${id}, label VARCHAR(40) NOT NULL);
  CREATE TABLE "_ItemToTag" (
    "A" INTEGER NOT NULL, "B" INTEGER NOT NULL, PRIMARY KEY ("A", "B"),
    FOREIGN KEY ("A") REFERENCES item (id) ON DELETE CASCADE, FOREIGN KEY ("B") REFERENCES tag (id) ON DELETE CASCADE);
  CREATE INDEX project_client ON project (client);
  CREATE INDEX item_project ON item (project_id);
  CREATE INDEX item_code ON item (code);
  CREATE INDEX link_tag ON "_ItemToTag" ("B");`;

const DDL = {
  postgres: `CREATE TYPE "Status" AS ENUM ('DRAFT', 'ACTIVE'); ${TABLES('SERIAL PRIMARY KEY', '"Status"')}
    SELECT setval('project_id_seq', 100), setval('item_id_seq', 100), setval('tag_id_seq', 100);`,
  mysql: TABLES('INTEGER AUTO_INCREMENT PRIMARY KEY', "ENUM('DRAFT', 'ACTIVE')"),
  sqlite: TABLES('INTEGER PRIMARY KEY AUTOINCREMENT', 'VARCHAR(10)'),
};

export const RULES = `
context Item
  check    Priced('the price must be above the discount'): price > discount
  unique   CodePerClient: project.client, code
  unique   Slot: project, slot deferred
  distinct Labels: tags by label
  inv      Tagged: featured implies tags->notEmpty()
  @warning inv Round: price <> 13

context Project
  inv WithinBudget('the items cost more than the budget'): items.price->sum() <= budget
  inv Started: status = 'ACTIVE' implies items->notEmpty()
`;

const ROWS = `
  DELETE FROM "_ItemToTag"; DELETE FROM item; DELETE FROM tag; DELETE FROM project;
  INSERT INTO project (id, client, status, budget) VALUES
    (1, 'Acme', 'DRAFT', 100), (2, 'Acme', 'DRAFT', 100), (3, 'Bolt', 'ACTIVE', 100), (4, 'Core', 'DRAFT', 9000);
  INSERT INTO item (id, project_id, code, slot, price, discount, featured) VALUES
    (1, 1, 'A', 1, 30, 5, FALSE), (2, 1, 'B', 2, 30, 0, TRUE), (3, 3, 'A', 1, 10, 0, FALSE);
  INSERT INTO tag (id, label) VALUES (1, 'steel'), (2, 'steel'), (3, 'wood');
  INSERT INTO "_ItemToTag" ("A", "B") VALUES (1, 1), (1, 3), (2, 1);`;

const SEQUENCES = {
  postgres: 'SELECT sequencename, last_value FROM pg_sequences ORDER BY 1',
  mysql: 'SELECT table_name, auto_increment FROM information_schema.tables WHERE table_schema = DATABASE() ORDER BY 1',
  sqlite: 'SELECT name, seq FROM sqlite_sequence ORDER BY 1',
};

/** The contract's tables, read and written behind the ORM's back. */
export class Store {
  private constructor(
    readonly dialect: DialectName,
    readonly database: ScratchDatabase,
  ) {}

  static async create(dialect: DialectName): Promise<Store> {
    const store = new Store(dialect, await scratchDatabase(dialect));
    await store.execute(DDL[dialect]);
    await store.reset();
    return store;
  }

  private quoted(text: string): string {
    return this.dialect === 'mysql' ? text.replaceAll('"', '`') : text;
  }

  execute(text: string): Promise<void> {
    return this.database.execute(this.quoted(text));
  }

  reset(): Promise<void> {
    return this.execute(ROWS);
  }

  /** Each row as its values with spaces between, and decimals without trailing zeros. */
  async rows(query: string): Promise<string[]> {
    const rows = await this.database.query(this.quoted(query));
    return rows.map((row) => row.map((value) => String(value).replace(/\.0+$/, '')).join(' '));
  }

  async everything(): Promise<string[][]> {
    const tables: string[][] = [];
    for (const table of ['project', 'item', 'tag', '"_ItemToTag"'])
      tables.push(await this.rows(`SELECT * FROM ${table} ORDER BY 1, 2`));
    return tables;
  }

  sequences(): Promise<string[]> {
    return this.rows(SEQUENCES[this.dialect]);
  }

  async hasBlockedWriter(): Promise<boolean> {
    if (this.dialect === 'postgres') {
      const waiting = "SELECT 1 FROM pg_stat_activity WHERE datname = current_database() AND wait_event_type = 'Lock'";
      return (await this.rows(waiting)).length > 0;
    }
    const threads = await this.rows('SELECT id FROM information_schema.processlist WHERE db = DATABASE()');
    const [status] = await this.rows('SHOW ENGINE INNODB STATUS');
    const [, ...transactions] = status.split('---TRANSACTION');
    const named = "SELECT 1 FROM information_schema.processlist WHERE db = DATABASE() AND state = 'User lock'";
    return (
      transactions.some(
        (text) => /^LOCK WAIT/m.test(text) && threads.some((id) => text.includes(` thread id ${id},`)),
      ) || (await this.rows(named)).length > 0
    );
  }
}
