import { is, One, type Relation, type Table } from 'drizzle-orm';
import type { SchemaTable } from './tables.js';

/** Properties of `holder` that pick out a row of `target`, with the names that `relations()` gives its ends. */
export interface Link {
  readonly holder: SchemaTable;
  readonly fields: readonly string[];
  readonly target: SchemaTable;
  readonly references: readonly string[];
  name?: string;
  relationName?: string;
  otherEnd?: { readonly name: string; readonly isMany: boolean };
}

export const isWithin = (some: readonly string[], all: readonly string[]) => some.every((name) => all.includes(name));

const isId = (names: readonly string[], { id }: SchemaTable) => names.length === id.length && isWithin(id, names);

export const leadsToId = ({ references, target }: Link): boolean => isId(references, target);

const reversed = ({ holder, fields, target, references }: Link): Link => ({
  holder: target,
  fields: references,
  target: holder,
  references: fields,
});

const isSame = (left: Link, right: Link): boolean =>
  left.holder === right.holder &&
  left.target === right.target &&
  left.fields.length === right.fields.length &&
  left.fields.every((field, index) => right.references[right.fields.indexOf(field)] === left.references[index]);

/** Whether it leads from an id to a column that is no id, or that is one only for want of a primary key. */
const looksBackwards = (link: Link): boolean =>
  leadsToId(reversed(link)) && link.holder.hasPrimaryKey && !(leadsToId(link) && link.target.hasPrimaryKey);

/** `one()` may list its fields from either side, so the foreign keys and the ids say which side holds the key. */
function addRelation(links: Link[], given: Link, name: string, relationName: string | undefined): void {
  const turned = reversed(given);
  const same = links.filter((link) => isSame(link, given));
  const opposite = links.find((link) => isSame(link, turned));
  if (same.length === 0 && (opposite || looksBackwards(given))) {
    const otherEnd = { name, isMany: false };
    if (opposite) opposite.otherEnd ??= otherEnd;
    else links.push({ ...turned, otherEnd });
    return;
  }
  const unnamed = same.find((link) => link.name === undefined);
  if (unnamed) Object.assign(unnamed, { name, relationName });
  else if (given.target.isUnique(given.references)) links.push({ ...given, name, relationName });
}

/** The link that a relation with no fields is the other end of, if only one can be. */
function linkBehind(relation: Relation, links: readonly Link[]): Link | undefined {
  const back = links.filter(
    ({ holder, target }) => holder.table === relation.referencedTable && target.table === relation.sourceTable,
  );
  const declared = back.filter(({ name }) => name !== undefined);
  const alike = declared.filter(({ relationName }) => relationName === relation.relationName);
  const choices = relation.relationName === undefined ? [alike, declared, back] : [alike];
  const found = choices.find(({ length }) => length > 0);
  return found?.length === 1 ? found[0] : undefined;
}

/** Every foreign key, and every relation that leads to one row, each once. */
export function linksOf(tables: readonly SchemaTable[]): Link[] {
  const byTable = new Map<Table, SchemaTable>(tables.map((each) => [each.table, each]));
  const links: Link[] = [];
  for (const holder of tables) {
    for (const key of holder.config.foreignKeys) {
      const { columns, foreignTable, foreignColumns } = key.reference();
      const target = byTable.get(foreignTable);
      if (!target) continue;
      const link = {
        holder,
        fields: holder.propertiesOf(columns),
        target,
        references: target.propertiesOf(foreignColumns),
      };
      if (target.isUnique(link.references) && !links.some((other) => isSame(other, link))) links.push(link);
    }
  }
  const otherEnds: [string, Relation][] = [];
  for (const holder of tables) {
    for (const [name, relation] of Object.entries(holder.relations)) {
      const target = byTable.get(relation.referencedTable);
      const config = is(relation, One) ? relation.config : undefined;
      if (!config) otherEnds.push([name, relation]);
      else if (target) {
        const [fields, references] = [holder.propertiesOf(config.fields), target.propertiesOf(config.references)];
        addRelation(links, { holder, fields, target, references }, name, relation.relationName);
      }
    }
  }
  for (const [name, relation] of otherEnds) {
    const link = linkBehind(relation, links);
    if (link) link.otherEnd ??= { name, isMany: !is(relation, One) };
  }
  return links;
}
