// Rules for a TypeORM save, each with the check that one would write by hand in a subscriber.
import { EntitySchema } from 'typeorm';

export const PROJECTS = 2000;
export const ITEMS = 20_000;

const id = { type: Number, primary: true, generated: true };

export const entities = () => [
  new EntitySchema({
    name: 'Project',
    columns: { id, client: { type: String }, budget: { type: Number } },
    relations: { items: { type: 'one-to-many', target: 'Item', inverseSide: 'project' } },
    indices: [{ columns: ['client'] }],
  }),
  new EntitySchema({
    name: 'Item',
    columns: { id, projectId: { type: Number, name: 'project_id' }, code: { type: String }, price: { type: Number } },
    relations: {
      project: {
        type: 'many-to-one',
        target: 'Project',
        inverseSide: 'items',
        joinColumn: { name: 'project_id' },
        nullable: false,
      },
    },
    indices: [{ columns: ['projectId'] }, { columns: ['code'] }],
  }),
];

const rows = (count, row) => Array.from({ length: count }, (_, index) => `(${row(index)})`).join();

export const fill = (dialect) => `
  INSERT INTO project (client, budget) VALUES ${rows(PROJECTS, (index) => `'c${index >> 2}', 1000000`)};
  INSERT INTO item (project_id, code, price) VALUES ${rows(ITEMS, (index) => `${(index % PROJECTS) + 1}, 'i${index}', 1`)};
  INSERT INTO item (project_id, code, price) VALUES (1, 'kept', 1);
  ${dialect === 'mysql' ? 'ANALYZE TABLE project, item' : 'ANALYZE'}`;

/** `holds` gets the saved item, a way to query, and the dialect if it is to take a lock. */
export const workloads = [
  {
    name: 'own columns',
    rule: 'context Item check Priced: price > 0',
    breaking: { projectId: 1, code: 'x', price: 0 },
    holds: ({ price }) => price > 0,
  },
  {
    name: 'unique across a relation',
    rule: 'context Item unique Code: project.client, code',
    breaking: { projectId: 2, code: 'kept', price: 1 },
    async holds({ projectId, code }, query, lockOn) {
      if (lockOn === 'postgres') await query('SELECT pg_advisory_xact_lock(hashtext(?))', [code]);
      const same = await query(
        `SELECT i.id FROM item i JOIN project p ON p.id = i.project_id JOIN project own ON own.client = p.client
         WHERE i.code = ? AND own.id = ? ${lockOn === 'mysql' ? 'LOCK IN SHARE MODE' : ''}`,
        [code, projectId],
      );
      return same.length === 1;
    },
  },
  {
    name: 'sum of children',
    rule: 'context Project inv Budget: items.price->sum() <= budget',
    breaking: { projectId: 1, code: 'x', price: 2_000_000 },
    async holds({ projectId }, query, lockOn) {
      if (lockOn === 'postgres') await query('SELECT 1 FROM project WHERE id = ? FOR NO KEY UPDATE', [projectId]);
      const lock = lockOn === 'mysql' ? 'LOCK IN SHARE MODE' : '';
      const [{ room }] = await query(
        `SELECT budget - sum(price) AS room FROM project p JOIN item i ON i.project_id = p.id WHERE p.id = ? GROUP BY budget ${lock}`,
        [projectId],
      );
      return Number(room) >= 0;
    },
  },
];

/** SQLite has one writer at a time, and needs no lock. */
export function subscriberFor({ holds }, dialect, locks) {
  async function check({ queryRunner, entity, databaseEntity }) {
    const query = (text, values) => {
      let count = 0;
      return queryRunner.query(dialect === 'postgres' ? text.replaceAll('?', () => `$${++count}`) : text, values);
    };
    if (!(await holds({ ...databaseEntity, ...entity }, query, locks && dialect))) throw new Error('a rule is broken');
  }
  return { afterInsert: check, afterUpdate: check };
}
