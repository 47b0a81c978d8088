// Tables for any model, and rows for any objects. The columns are the awkward kind: they ignore case and padding.
import { Store } from '../../src/memory/store/store.js';
import { Collection } from '../../src/values/collection.js';
import { Instant } from '../../src/values/dates.js';
import { Instance } from '../../src/values/instance.js';

const TYPES = {
  sqlite: { String: 'TEXT COLLATE NOCASE', key: 'TEXT', Real: 'REAL', DateTime: 'DATETIME' },
  postgres: {
    String: 'varchar(200) COLLATE "en-x-icu"',
    key: 'text',
    Real: 'double precision',
    DateTime: 'timestamptz',
  },
  mysql: { String: 'VARCHAR(200)', key: 'VARCHAR(50) COLLATE utf8mb4_bin', Real: 'DOUBLE', DateTime: 'DATETIME(6)' },
  duckdb: { String: 'VARCHAR COLLATE NOCASE.NOACCENT', key: 'VARCHAR', Real: 'DOUBLE', DateTime: 'TIMESTAMPTZ' },
};

export const quoted = (name, dialect) => (dialect === 'mysql' ? `\`${name}\`` : `"${name}"`);

function columnType(type, dialect, isKey = false) {
  if (type.kind === 'collection') return `${columnType(type.element, dialect).replace(/ COLLATE.*/, '')}[]`;
  if (type.kind === 'Decimal') return `DECIMAL(${type.precision}, ${type.scale})`;
  const kind = type.kind === 'enum' ? 'String' : type.kind;
  return (
    TYPES[dialect][isKey && kind === 'String' ? 'key' : kind] ??
    { Integer: 'BIGINT', Boolean: 'BOOLEAN', Date: 'DATE' }[kind]
  );
}

export function literal(value, dialect) {
  if (value === null || value === undefined) return 'NULL';
  if (value instanceof Collection && dialect === 'duckdb')
    return `[${value.elements.map((each) => literal(each, dialect)).join()}]`;
  if (typeof value === 'number' && dialect === 'duckdb') return `'${value}'`;
  if (value instanceof Collection)
    return `'{${value.elements.map((each) => (each === null ? 'NULL' : `"${String(each).replace(/["\\]/g, '\\$&').replaceAll("'", "''")}"`)).join()}}'`;
  if (value instanceof Instant && dialect === 'mysql') return `'${String(value).replace('T', ' ').replace('Z', '')}'`;
  if (typeof value === 'boolean') return String(value);
  if (typeof value === 'number' || typeof value === 'bigint') return String(value);
  const text = dialect === 'mysql' ? String(value).replaceAll('\\', '\\\\') : String(value);
  return `'${text.replaceAll("'", "''")}'`;
}

const keyTypes = (modelClass) => modelClass.id.flatMap(({ type, target }) => (target ? keyTypes(target) : [type]));

/** The classes whose tables have a row for an object of this one. */
function holdersOf(modelClass) {
  const { inheritance, root } = modelClass.storage;
  return inheritance === 'joined' ? modelClass.ancestors.toReversed() : [inheritance === 'single' ? root : modelClass];
}

const isIn = (holder, property) =>
  holder.storage.inheritance !== 'joined' || property.owner === holder || holder.id.includes(property);

/** Each table's columns and key. */
export function layoutOf(model, dialect) {
  const tables = new Map();
  const tableOf = (name, key) =>
    tables.get(name) ?? tables.set(name, { key, columns: new Map(), foreignKeys: [] }).get(name);
  const addKey = (table, columns, target, isRequired) => {
    for (const [index, name] of columns.entries())
      table.columns.set(name, columnType(keyTypes(target)[index], dialect, true) + (isRequired ? ' NOT NULL' : ''));
    table.foreignKeys.push(columns);
  };
  for (const modelClass of model.classes.values()) {
    const { discriminator, idColumns } = modelClass.storage;
    for (const holder of holdersOf(modelClass).filter(({ storage }) => storage.table)) {
      const table = tableOf(holder.storage.table.name, idColumns);
      if (discriminator) table.columns.set(discriminator.column, 'VARCHAR(30) NOT NULL');
      for (const property of [...modelClass.properties.values()].filter((each) => isIn(holder, each))) {
        const { storage, type, target, opposite } = property;
        const isRequired = !property.optional && type.kind !== 'collection' && holder.properties.has(property.name);
        if (storage.kind === 'column')
          table.columns.set(
            storage.column,
            columnType(type, dialect, modelClass.id.includes(property)) + (isRequired ? ' NOT NULL' : ''),
          );
        if (storage.kind === 'foreignKey') addKey(table, storage.columns, target, isRequired);
        if (opposite?.storage.kind === 'oppositeKey' && opposite.storage.position)
          table.columns.set(opposite.storage.position, 'INTEGER');
      }
    }
    for (const { storage, owner, target } of modelClass.properties.values()) {
      if (storage.kind !== 'linkTable') continue;
      const table = tableOf(storage.table.name, [...storage.from.columns, ...storage.to.columns]);
      addKey(table, storage.from.columns, owner, true);
      addKey(table, storage.to.columns, target, true);
      if (storage.position) table.columns.set(storage.position, 'INTEGER');
    }
  }
  return tables;
}

/** Each table's rows, as values by column. `positionOf` numbers the elements of an ordered link. */
export function rowsOf(model, objects, positionOf = (_owner, _property, index) => index) {
  const store = new Store(model, { objects, isComplete: true });
  const tables = new Map();
  const add = (name, row) => tables.set(name, [...(tables.get(name) ?? []), row]);
  const keyed = (columns, instance) =>
    columns.map((name, index) => [name, instance instanceof Instance ? instance.id[index] : null]);
  const linkOwners = new Map();
  for (const modelClass of model.classes.values()) {
    for (const instance of store.allInstances(modelClass).elements.filter((each) => each.modelClass === modelClass)) {
      const { discriminator } = modelClass.storage;
      for (const holder of holdersOf(modelClass)) {
        const cells = discriminator ? [[discriminator.column, discriminator.value]] : [];
        for (const property of [...modelClass.properties.values()].filter((each) => isIn(holder, each))) {
          const { storage, opposite } = property;
          const value = store.read(instance, property);
          if (storage.kind === 'column') cells.push([storage.column, value]);
          if (storage.kind === 'foreignKey') cells.push(...keyed(storage.columns, value));
          if (value && opposite?.storage.position && opposite.storage.kind === 'oppositeKey')
            cells.push([
              opposite.storage.position,
              positionOf(value, opposite, store.read(value, opposite).elements.indexOf(instance)),
            ]);
        }
        add(holder.storage.table.name, Object.fromEntries(cells));
      }
      for (const property of modelClass.properties.values()) {
        const { storage, opposite } = property;
        if (storage.kind !== 'linkTable' || (opposite?.storage.position && !storage.position)) continue;
        if (!linkOwners.has(storage.table.name)) linkOwners.set(storage.table.name, property);
        if (linkOwners.get(storage.table.name) !== property) continue;
        for (const [index, target] of store.read(instance, property).elements.entries()) {
          add(
            storage.table.name,
            Object.fromEntries([
              ...keyed(storage.from.columns, instance),
              ...keyed(storage.to.columns, target),
              ...(storage.position ? [[storage.position, positionOf(instance, property, index)]] : []),
            ]),
          );
        }
      }
    }
  }
  return tables;
}

export function insertion(table, row, dialect) {
  const columns = Object.keys(row).map((name) => quoted(name, dialect));
  return `INSERT INTO ${quoted(table, dialect)} (${columns}) VALUES (${Object.values(row).map((value) => literal(value, dialect))})`;
}

/** The statements that make and fill the tables, and those that drop them. */
export function scriptsFor(model, objects, dialect, { indexed = false } = {}) {
  const names = (columns) => columns.map((name) => quoted(name, dialect)).join(', ');
  const layout = [...layoutOf(model, dialect)];
  const create = layout.flatMap(([table, { key, columns, foreignKeys }]) => [
    `CREATE TABLE ${quoted(table, dialect)} (${[...columns].map(([name, type]) => `${quoted(name, dialect)} ${type}`).join(', ')}, PRIMARY KEY (${names(key)}))`,
    ...(indexed ? [...new Set(foreignKeys.map(names))] : []).map(
      (columns, index) =>
        `CREATE INDEX ${quoted(`${table}_${index}`, dialect)} ON ${quoted(table, dialect)} (${columns})`,
    ),
  ]);
  const fill = [...rowsOf(model, objects)].flatMap(([table, rows]) =>
    rows.map((row) => insertion(table, row, dialect)),
  );
  const script = (statements) => statements.map((statement) => `${statement};\n`).join('');
  return {
    create: script([...create, 'BEGIN', ...fill, 'COMMIT']),
    drop: script(layout.map(([table]) => `DROP TABLE IF EXISTS ${quoted(table, dialect)}`)),
  };
}
