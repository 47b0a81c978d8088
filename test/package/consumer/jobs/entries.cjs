// Has each entry refuse a row on PostgreSQL, and tells what was thrown. `load` is `import` or `require`.
const url = process.argv[2];

const RULES = 'context Item check Priced: price > 0';
const MODEL = { classes: { Item: { properties: { id: 'Integer', price: 'Integer' } } } };
const ROW = { id: 1, price: 0 };
const INSERT = 'INSERT INTO item (id, price) VALUES (1, 0)';

const PRISMA_SCHEMA = `datasource db {
  provider = "postgresql"
}
model Item {
  id Int @id
  price Int
  @@map("item")
}`;

const REFUSALS = {
  async 'ocl-check'({ compile }) {
    compile(MODEL, RULES).assert('Item', ROW);
  },
  async 'ocl-check/sql'({ enforce }, { rules, client }) {
    await client.query(INSERT);
    await enforce(rules, url).finally(() => client.query('DELETE FROM item'));
  },
  async 'ocl-check/orm'({ createGuard }, { rules, client }) {
    const send = (text, values) => client.query(text, values);
    await (await createGuard(rules, { dialect: 'postgres', send })).connection(send).query(INSERT);
  },
  async 'ocl-check/typeorm'({ guard }, { load }) {
    const { DataSource, EntitySchema } = await load('typeorm');
    const Item = new EntitySchema({
      name: 'Item',
      columns: { id: { type: Number, primary: true }, price: { type: Number } },
    });
    const source = await new DataSource({ type: 'postgres', url, entities: [Item] }).initialize();
    await guard(source, RULES)
      .then(() => source.manager.save(Item, ROW))
      .finally(() => source.destroy());
  },
  async 'ocl-check/sequelize'({ guard }, { load }) {
    const { DataTypes, Sequelize } = await load('sequelize');
    const sequelize = new Sequelize(url, { logging: false });
    const Item = sequelize.define('Item', { price: DataTypes.INTEGER }, { tableName: 'item', timestamps: false });
    await guard(sequelize, RULES)
      .then(() => Item.create(ROW))
      .finally(() => sequelize.close());
  },
  async 'ocl-check/mikro-orm'({ guard }, { load }) {
    const [{ EntitySchema }, { MikroORM }] = [await load('@mikro-orm/core'), await load('@mikro-orm/postgresql')];
    const Item = new EntitySchema({
      name: 'Item',
      properties: { id: { type: 'number', primary: true }, price: { type: 'number' } },
    });
    const orm = await MikroORM.init({ clientUrl: url, entities: [Item] });
    await guard(orm, RULES)
      .then(() => orm.em.fork().insert(Item, ROW))
      .finally(() => orm.close());
  },
  async 'ocl-check/prisma'({ guard }, { load }) {
    const { PrismaPg } = await load('@prisma/adapter-pg');
    const { adapter } = await guard(new PrismaPg({ connectionString: url }), RULES, {
      schema: { text: PRISMA_SCHEMA },
    });
    // This is what a generated client does with its adapter.
    const connection = await adapter.connect();
    await connection.executeRaw({ sql: INSERT, args: [], argTypes: [] }).finally(() => connection.dispose());
  },
  async 'ocl-check/drizzle'({ guard }, { load }) {
    const [{ drizzle }, { integer, pgTable }] = [
      await load('drizzle-orm/node-postgres'),
      await load('drizzle-orm/pg-core'),
    ];
    const items = pgTable('item', { id: integer().primaryKey(), price: integer().notNull() });
    const db = drizzle(url, { schema: { items } });
    await guard(db, RULES)
      .then(() => db.insert(items).values(ROW))
      .finally(() => db.$client.end());
  },
};

module.exports = async (load) => {
  const { compile, OclError, ValidationError } = await load('ocl-check');
  const client = new (await load('pg')).Client(url);
  await client.connect();
  await client.query('DROP TABLE IF EXISTS item; CREATE TABLE item (id integer PRIMARY KEY, price integer NOT NULL)');
  const outcomes = {};
  for (const [entry, refuse] of Object.entries(REFUSALS)) {
    outcomes[entry] = await refuse(await load(entry), { load, client, rules: compile(MODEL, RULES) }).then(
      () => 'accepted',
      (error) => {
        if (error instanceof ValidationError) return error.violations[0].rule;
        return error instanceof OclError ? error.diagnostics[0].message : error.stack;
      },
    );
  }
  await client.end();
  return outcomes;
};
