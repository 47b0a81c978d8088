import { DataTypes, Sequelize, type Transaction } from 'sequelize';
import { guard } from '../../../src/orm/sequelize/index.js';
import type { Fixture, Writes } from '../contract/fixture.js';

export const required = (type, more = {}) => ({ type, allowNull: false, ...more });

export function sequelizeAt(url: string, options = {}): Sequelize {
  const dialectOptions = url.startsWith('postgres') ? { options: '-c synchronous_commit=off' } : {};
  const define = { timestamps: false, underscored: true, freezeTableName: true };
  return new Sequelize(url, { logging: false, define, dialectOptions, ...options });
}

export function defineModels(sequelize: Sequelize) {
  const money = DataTypes.DECIMAL(10, 2);
  const Project = sequelize.define(
    'Project',
    {
      client: required(DataTypes.STRING),
      status: required(DataTypes.ENUM('DRAFT', 'ACTIVE'), { defaultValue: 'DRAFT' }),
      budget: required(money),
    },
    { tableName: 'project' },
  );
  const Item = sequelize.define(
    'Item',
    {
      code: required(DataTypes.STRING),
      slot: DataTypes.INTEGER,
      price: required(money),
      discount: required(money, { defaultValue: 0 }),
      featured: required(DataTypes.BOOLEAN, { defaultValue: false }),
    },
    { tableName: 'item' },
  );
  const Tag = sequelize.define('Tag', { label: required(DataTypes.STRING) }, { tableName: 'tag' });
  const foreignKey = { name: 'projectId', allowNull: false };
  Project.hasMany(Item, { as: 'items', foreignKey });
  Item.belongsTo(Project, { as: 'project', foreignKey });
  const [item, tag] = [() => ({ name: 'itemId', field: 'A' }), () => ({ name: 'tagId', field: 'B' })];
  Item.belongsToMany(Tag, { as: 'tags', through: '_ItemToTag', foreignKey: item(), otherKey: tag() });
  Tag.belongsToMany(Item, { as: 'items', through: '_ItemToTag', foreignKey: tag(), otherKey: item() });
  return { Project, Item, Tag };
}

function writesOf(sequelize: Sequelize, guarded, transaction?: Transaction): Writes {
  const { Project, Item, Tag } = sequelize.models;
  const options = { transaction };
  const where = (where: object) => ({ where, transaction });
  const withItem = async (id: number, use) => use(await Item.findByPk(id, options));
  const together = (work) => (transaction ? work(transaction) : sequelize.transaction(work));
  return {
    createItem: async (item) => (await Item.create({ ...item }, options)).id,
    createItems: (items) => Item.bulkCreate(items, options),
    createProject: (project, items) => Project.create({ ...project, items }, { ...options, include: 'items' }),
    updateItem: (id, changes) => withItem(id, (item) => item.update(changes, options)),
    updateItems: (changes) =>
      together(async (transaction) => {
        const items = await Item.findAll({ where: { id: changes.map(({ id }) => id) }, transaction });
        await Promise.all(
          items.map((item) =>
            item.update(
              changes.find(({ id }) => id === item.id),
              { transaction },
            ),
          ),
        );
      }),
    updateProject: (id, changes) => Project.update(changes, where({ id })),
    updateTag: (id, label) => Tag.update({ label }, where({ id })),
    link: (id, tag) => withItem(id, (item) => item.addTag(tag, options)),
    unlink: (id, tag) => withItem(id, (item) => item.removeTag(tag, options)),
    setTags: (id, tags) => withItem(id, (item) => item.setTags(tags, options)),
    deleteItem: (id) => withItem(id, (item) => item.destroy(options)),
    deleteTag: (id) => Tag.destroy(where({ id })),
    setPrices: (projectId, price) => Item.update({ price }, where({ projectId })),
    deleteItems: (projectId) => Item.destroy(where({ projectId })),
    upsertItem: (item) => Item.upsert({ ...item }, options),
    raisePrices: (projectId, price) => Item.increment({ price }, where({ projectId })),
    raw: (text) => sequelize.query(text, options),
    validateItem: (item) => guarded.validate(Item, item, transaction),
    validateProject: (project, items) =>
      guarded.validate(Project, Project.build({ ...project, items }, { include: 'items' }), transaction),
  };
}

export const fixture: Fixture = async ({ url, rules, options }) => {
  const sequelize = sequelizeAt(url);
  defineModels(sequelize);
  const guarded = await guard(sequelize, rules, options).catch(async (error) => {
    await sequelize.close();
    throw error;
  });
  return {
    ...writesOf(sequelize, guarded),
    guard: guarded,
    transaction: (work) =>
      sequelize.transaction((transaction) =>
        work({
          ...writesOf(sequelize, guarded, transaction),
          check: () => guarded.check(transaction),
          savepoint: (inner) =>
            sequelize.transaction({ transaction }, (nested) => inner(writesOf(sequelize, guarded, nested))),
        }),
      ),
    close: () => sequelize.close(),
  };
};
