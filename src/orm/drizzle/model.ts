import type { ClassDefinition, ModelDefinition, PropertyDefinition } from '../../model/definition.js';
import { nameEnds, type WantedEnd } from '../../model/inference/name-ends.js';
import { NamedTable } from '../../model/inference/named-table.js';
import { camelCase, oneOrMore, wordsOf } from '../../model/names.js';
import { TypeNames } from '../metadata/type-names.js';
import { isWithin, type Link, leadsToId, linksOf } from './links.js';
import type { SchemaTable } from './tables.js';
import { declarationOf } from './types.js';

const storedTable = ({ config: { name, schema } }: SchemaTable) =>
  schema === undefined ? { table: name } : { table: name, schema };

/** In the order of the target's id, if they point at that. */
function keyColumnsOf(link: Link) {
  const { holder, fields, target, references } = link;
  const ordered = leadsToId(link) ? target.id.flatMap((part) => fields[references.indexOf(part)] ?? []) : fields;
  return oneOrMore(ordered.map((field) => holder.storedName(field)));
}

/** For a foreign key that has no relation: `authorId` gives `author`, and `reportsTo` gives `reportsToRef`. */
function inferredName({ fields: [field = '', ...others], target }: Link, holder: NamedTable): string {
  const words = wordsOf(field);
  const endsInId = /^id$/i.test(words.at(-1) ?? '');
  const isNameless = others.length > 0 || (endsInId && words.length === 1);
  const stem = isNameless ? camelCase(target.className) : endsInId ? camelCase(words.slice(0, -1).join('_')) : field;
  return holder.freeName(stem, `${stem}Ref`);
}

/** The two links that make up a junction table's id. */
function junctionOf(table: SchemaTable, links: readonly Link[]): [Link, Link] | undefined {
  const key = table.id.length > 0 ? table.id : [...table.columns.keys()];
  const [from, to, ...others] = links.filter(({ holder, fields }) => holder === table && isWithin(fields, key));
  if (!from || !to || others.length > 0 || !isWithin(key, [...from.fields, ...to.fields])) return undefined;
  return [from, to].every((link) => leadsToId(link) && !isWithin(key, link.fields)) ? [from, to] : undefined;
}

class Classes {
  private readonly named = new Map<SchemaTable, NamedTable>();

  constructor(private readonly types: TypeNames) {}

  of(table: SchemaTable): NamedTable {
    const known = this.named.get(table);
    if (known) return known;
    const { className, columns, id: primaryKey } = table;
    const stored = storedTable(table);
    const named = new NamedTable({ className, stored, columns: [], primaryKey, references: [], isLink: false });
    for (const [name, column] of columns) {
      const type = this.types.typeOf(declarationOf(column, table.isOptional(name), `${className}_${name}`));
      named.set(name, { type, ...named.source(name, [table.storedName(name)]) });
    }
    this.named.set(table, named);
    return named;
  }

  /** Drizzle lets a relation have the name of a column. */
  declare(table: SchemaTable, name: string, type: string): string {
    const free = table.columns.has(name) ? this.of(table).freeName(`${name}Ref`) : name;
    this.of(table).set(free, { type });
    return free;
  }

  definitionOf(table: SchemaTable): ClassDefinition {
    const shortest = (property: PropertyDefinition) => (Object.keys(property).length === 1 ? property.type : property);
    const properties = [...this.of(table).properties].map(([name, property]) => [name, shortest(property)]);
    const id = table.id.join() === 'id' ? {} : { id: oneOrMore(table.id) };
    return { ...storedTable(table), ...id, properties: Object.fromEntries(properties) };
  }
}

const referenceType = ({ holder, fields, target }: Link) =>
  target.className + (fields.some((field) => holder.isOptional(field)) ? '?' : '');

/** The names that `relations()` gives come first, so that none is taken by one that we make up. */
function addReferences(links: readonly Link[], classes: Classes): WantedEnd[] {
  const opposites = new Map<Link, string>();
  for (const link of links) {
    const { holder, target, name, otherEnd } = link;
    if (name !== undefined) link.name = classes.declare(holder, name, referenceType(link));
    const type = otherEnd?.isMany ? `Set(${holder.className})` : `${holder.className}?`;
    if (otherEnd) opposites.set(link, classes.declare(target, otherEnd.name, type));
  }
  return links.flatMap((link) => {
    const [element, owner] = [classes.of(link.holder), classes.of(link.target)];
    link.name ??= inferredName(link, element);
    const opposite = opposites.get(link);
    const references = oneOrMore(link.references.map((name) => link.target.storedName(name)));
    element.set(link.name, {
      type: referenceType(link),
      column: keyColumnsOf(link),
      ...(leadsToId(link) ? {} : { references }),
      ...(opposite === undefined ? {} : { opposite }),
    });
    return opposite === undefined ? [{ owner, element, via: link.name, isLink: false, qualifier: link.name }] : [];
  });
}

function manyToMany(junction: SchemaTable, [from, to]: readonly [Link, Link], classes: Classes) {
  const end = ({ target, name: via = '' }: Link, far: Link): WantedEnd => {
    const qualifier = from.target === to.target ? via : junction.className;
    return { owner: classes.of(target), element: classes.of(far.target), via, isLink: true, qualifier };
  };
  const through = { ...storedTable(junction), from: keyColumnsOf(from), to: keyColumnsOf(to) };
  return { near: end(from, to), far: end(to, from), through };
}

export function definitionOf(tables: readonly SchemaTable[]): ModelDefinition {
  const types = new TypeNames(new Set(tables.map(({ className }) => className)));
  const classes = new Classes(types);
  const links = linksOf(tables);
  const otherEnds = addReferences(links, classes);
  const junctions = tables.flatMap((table) => {
    const pair = junctionOf(table, links);
    return pair ? [manyToMany(table, pair, classes)] : [];
  });
  nameEnds([...otherEnds, ...junctions.flatMap(({ near, far }) => [near, far])]);
  for (const { near, far, through } of junctions) near.owner.set(near.name ?? '', { opposite: far.name, through });
  const definitions = tables.map((table) => [table.className, classes.definitionOf(table)]);
  return { ...types.declarations, classes: Object.fromEntries(definitions) };
}
