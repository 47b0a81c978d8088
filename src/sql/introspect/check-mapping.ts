import { type Diagnostic, errorAt } from '../../diagnostics/diagnostic.js';
import { throwIfErrors } from '../../diagnostics/error.js';
import { closest, suggest } from '../../diagnostics/suggest.js';
import type { ModelClass, Property } from '../../model/metamodel.js';
import { classNameFor, looseName } from '../../model/names.js';
import type { ForeignKey, TableName } from '../../model/storage.js';
import { typeName } from '../../model/types.js';
import type { Catalog, CatalogColumn } from '../catalog.js';
import { fits } from './type-fit.js';
import { modelTypeOf } from './type-names.js';

const spelt = ({ schema, name }: TableName) => (schema === undefined ? name : `${schema}.${name}`);

const fullName = ({ owner, name }: Property) => `${owner.name}.${name}`;

/** The key of a model file that would mend a mistake, and what it is a key of. */
interface Setting {
  readonly key: string;
  readonly of: string;
}

function hintFor({ key, of }: Setting, wanted: string, likely: string | undefined, all: readonly string[]): string {
  if (likely !== undefined) return `did you mean '${likely}'? Then set "${key}": ${JSON.stringify(likely)} on ${of}`;
  return [`set "${key}" on ${of}`, suggest(wanted, all) ?? 'there are none yet'].join(': ');
}

/** The class whose table holds what `declaring` declares, for the objects of `concrete`. */
function holderOf(concrete: ModelClass, declaring: ModelClass): ModelClass {
  const { inheritance, root } = concrete.storage;
  if (inheritance !== 'joined') return inheritance === 'single' ? root : concrete;
  const holds = ({ storage, ancestors }: ModelClass) => storage.root === root && ancestors.includes(declaring);
  return concrete.ancestors.findLast(holds) ?? concrete;
}

const concreteOf = ({ descendants }: ModelClass) => descendants.filter(({ abstract }) => !abstract);

class MappingCheck {
  /** By message, since many properties may meet one missing table. */
  readonly problems = new Map<string, Diagnostic>();
  private readonly missingTables = new Set<string>();
  private readonly used: ReadonlySet<ModelClass>;

  constructor(
    private readonly catalog: Catalog,
    classes: readonly ModelClass[],
  ) {
    this.used = new Set(classes.flatMap(concreteOf));
    for (const concrete of this.used) this.checkClass(concrete);
  }

  checkProperty(property: Property): void {
    const { owner, storage, target, opposite } = property;
    // A base class may lend the property to classes that no rule is about.
    const inUse = concreteOf(owner).filter((concrete) => this.used.has(concrete));
    const holders = (inUse.length > 0 ? inUse : concreteOf(owner)).map((concrete) => holderOf(concrete, owner));
    const setting = (key: string, end = property) => ({ key, of: fullName(end) });
    if (storage.kind === 'column') {
      for (const holder of holders) this.checkValue(holder, property, storage.column);
    } else if (storage.kind === 'foreignKey') {
      for (const holder of holders) this.checkKey(holder, storage, setting('column'));
      if (target) this.checkReferenced(target, storage.references, setting('references'));
    } else if (storage.kind === 'oppositeKey' && target) {
      for (const concrete of concreteOf(target)) {
        const holder = holderOf(concrete, opposite?.owner ?? target);
        this.checkKey(holder, storage, setting('column', opposite));
        if (storage.position) this.columnsIn(holder, [storage.position], setting('position'));
      }
      this.checkReferenced(owner, storage.references, setting('references', opposite));
    } else if (storage.kind === 'linkTable') {
      const through = (key: string) => ({ key, of: `the "through" of ${fullName(property)}` });
      if (!this.hasTable(storage.table, through('table'))) return;
      for (const side of ['from', 'to'] as const) {
        for (const column of storage[side].columns) this.column(storage.table, column, through(side));
      }
      if (storage.position) this.column(storage.table, storage.position, through('position'));
    }
  }

  private checkClass(concrete: ModelClass): void {
    const { inheritance, root, discriminator, idColumns } = concrete.storage;
    for (const part of concrete.id) {
      const holder = holderOf(concrete, part.owner);
      if (part.storage.kind === 'column') this.checkValue(holder, part, part.storage.column);
      else if (part.storage.kind === 'foreignKey') {
        this.columnsIn(holder, part.storage.columns, { key: 'column', of: fullName(part) });
      }
    }
    const family = concrete.ancestors.filter(({ storage }) => storage.root === root);
    for (const holder of inheritance === 'joined' ? family : [holderOf(concrete, concrete)]) {
      this.columnsIn(holder, idColumns, { key: 'column', of: concrete.id.map(fullName).join(' and ') });
    }
    if (discriminator) this.columnsIn(root, [discriminator.column], { key: 'discriminator', of: root.name });
  }

  /** The parts of a composite key often share a column with the target, such as the key that both are sharded by. */
  private checkKey(holder: ModelClass, { columns, references }: ForeignKey, setting: Setting): void {
    const { table } = holder.storage;
    const has = (name: string | undefined) => table && name !== undefined && this.catalog.column(table, name);
    const likely = columns.map((name, index) => (has(name) || references[index] === 'id' ? name : references[index]));
    const missing = columns.find((name) => !has(name));
    if (table && missing !== undefined && columns.length > 1 && likely.every(has)) {
      this.report(
        `the table ${spelt(table)} has no column '${missing}'`,
        `set "column": [${likely.map((name) => JSON.stringify(name)).join(', ')}] on ${setting.of}, if those are its key`,
      );
    } else this.columnsIn(holder, columns, setting);
  }

  /** Those that are the id are checked with the class. */
  private checkReferenced(target: ModelClass, references: readonly string[], setting: Setting): void {
    const others = references.filter((column) => !target.storage.idColumns.includes(column));
    for (const concrete of others.length > 0 ? concreteOf(target) : []) {
      const holders = concrete.ancestors.map((ancestor) => holderOf(concrete, ancestor));
      const isThere = (column: string) =>
        holders.some(({ storage }) => storage.table && this.catalog.column(storage.table, column));
      this.columnsIn(
        holderOf(concrete, target),
        others.filter((column) => !isThere(column)),
        setting,
      );
    }
  }

  private checkValue(holder: ModelClass, property: Property, name: string): void {
    const [column] = this.columnsIn(holder, [name], { key: 'column', of: fullName(property) });
    if (!column || !holder.storage.table || fits(property.type, column.type, this.catalog.dialect)) return;
    const place = `${spelt(holder.storage.table)}.${column.name}`;
    this.report(
      `${fullName(property)} is ${typeName(property.type)}, but the column ${place} is ${column.type.name || 'untyped'}`,
      `make it ${modelTypeOf(column.type, column.nullable)}, or set "column" on it to another column`,
    );
  }

  private columnsIn(holder: ModelClass, names: readonly string[], setting: Setting): CatalogColumn[] {
    const { table } = holder.storage;
    if (!table || !this.hasTable(table, { key: 'table', of: holder.name })) return [];
    return names.flatMap((name) => this.column(table, name, setting) ?? []);
  }

  private column(table: TableName, name: string, setting: Setting): CatalogColumn | undefined {
    const found = this.catalog.column(table, name);
    if (found) return found;
    const all = this.catalog.table(table)?.columns.map((column) => column.name) ?? [];
    const stem = (column: string) => looseName(column).replace(/id$/, '');
    const ownId = name === 'id' ? looseName(classNameFor(table.name)) : undefined;
    const likely = all.find((other) => stem(other) === stem(name) || stem(other) === ownId) ?? closest(name, all);
    this.report(`the table ${spelt(table)} has no column '${name}'`, hintFor(setting, name, likely, all));
    return undefined;
  }

  private hasTable(table: TableName, setting: Setting): boolean {
    if (this.catalog.table(table)) return true;
    if (this.missingTables.has(spelt(table))) return false;
    this.missingTables.add(spelt(table));
    const candidates = this.catalog.tables
      .filter(({ kind, isIncidental }) => kind !== 'partition' && !isIncidental)
      .map(({ name }) => (this.catalog.table({ name: name.name })?.name === name ? { name: name.name } : name));
    const all = candidates.map(spelt);
    const stem = ({ name }: TableName) => looseName(classNameFor(name));
    const alike = candidates.find((candidate) => stem(candidate) === stem(table));
    const likely = alike ? spelt(alike) : closest(spelt(table), all);
    this.report(
      `the database has no table '${spelt(table)}', for ${setting.of}`,
      hintFor(setting, spelt(table), likely, all),
    );
    return false;
  }

  private report(message: string, hint: string): void {
    if (!this.problems.has(message)) this.problems.set(message, errorAt(undefined, message, hint));
  }
}

/**
 * Checks that the database has what these classes, their subclasses and these properties are mapped to.
 * @throws OclError that lists every missing table or column, and every column of a type that doesn't fit.
 */
export function checkMapping(catalog: Catalog, classes: Iterable<ModelClass>, properties: Iterable<Property>): void {
  const check = new MappingCheck(catalog, [...classes]);
  for (const property of properties) check.checkProperty(property);
  throwIfErrors([...check.problems.values()]);
}
