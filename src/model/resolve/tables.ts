import { snakeCase } from '../names.js';
import type { Problems } from '../problems.js';
import { type ClassStorage, sameTable, type TableName, tableName } from '../storage.js';
import { idColumns } from './columns.js';
import type { DraftClass } from './draft.js';

const chosenInheritance = ({ definition }: DraftClass): ClassStorage['inheritance'] =>
  definition.inheritance ?? (definition.discriminator === undefined ? 'concrete' : 'single');

const ownTable = ({ name, definition }: DraftClass): TableName =>
  definition.table === undefined
    ? { ...(definition.schema === undefined ? {} : { schema: definition.schema }), name: snakeCase(name) }
    : tableName(definition.table, definition.schema);

function rootOf(owner: DraftClass, problems: Problems): DraftClass {
  const roots = owner.ancestors.filter(({ parents }) => parents.length === 0);
  const [sharing, rival] = roots.filter((root) => chosenInheritance(root) !== 'concrete');
  if (sharing && rival) {
    const message = `its rows cannot be in the tables of both ${sharing.name} and ${rival.name}`;
    problems.add(owner.place, message, 'give one of them "inheritance": "concrete"');
  }
  return sharing ?? roots[0] ?? owner;
}

function checkInheritance(owner: DraftClass, root: DraftClass, problems: Problems): void {
  const { inheritance, discriminator, discriminatorValue } = owner.definition;
  if (owner !== root) {
    if (inheritance ?? discriminator) {
      const key = inheritance ? 'inheritance' : 'discriminator';
      problems.add([...owner.place, key], `only a root class takes '${key}'`, `move it to ${root.name}`);
    }
  } else if (inheritance === 'single' && discriminator === undefined) {
    problems.add(owner.place, 'a single table needs a column that tells the class of a row', "add 'discriminator'");
  } else if (inheritance === 'concrete' && discriminator !== undefined) {
    problems.add(owner.place, 'a table for each concrete class needs no discriminator', "remove 'discriminator'");
  }
  if (discriminatorValue !== undefined && root.definition.discriminator === undefined) {
    problems.add(owner.place, "'discriminatorValue' has no column to go in", `add 'discriminator' to ${root.name}`);
  }
}

function tableOf(owner: DraftClass, root: DraftClass, problems: Problems): TableName | undefined {
  const inheritance = chosenInheritance(root);
  if (inheritance !== 'single') return inheritance === 'concrete' && owner.abstract ? undefined : ownTable(owner);
  const shared = ownTable(root);
  if ((owner.definition.table ?? owner.definition.schema) && !sameTable(ownTable(owner), shared)) {
    const hint = `remove 'table' and 'schema', or give ${root.name} "inheritance": "joined"`;
    problems.add(owner.place, `its rows are in the single table of ${root.name}`, hint);
  }
  return shared;
}

const discriminatorValueOf = ({ name, definition }: DraftClass) => definition.discriminatorValue ?? name;

function checkDiscriminatorValue(owner: DraftClass, root: DraftClass, problems: Problems): void {
  const value = String(discriminatorValueOf(owner));
  const first = root.descendants.find((other) => !other.abstract && String(discriminatorValueOf(other)) === value);
  if (owner.abstract || !first || first === owner) return;
  problems.add(owner.place, `${first.name} has the discriminator value '${value}' too`, 'give each class its own');
}

/** Says which table holds the objects of a class. */
export function resolveTable(owner: DraftClass, problems: Problems): void {
  const root = rootOf(owner, problems);
  const column = root.definition.discriminator;
  checkInheritance(owner, root, problems);
  if (column !== undefined) checkDiscriminatorValue(owner, root, problems);
  owner.storage = {
    table: tableOf(owner, root, problems),
    inheritance: chosenInheritance(root),
    root,
    discriminator: column === undefined ? undefined : { column, value: discriminatorValueOf(owner) },
    idColumns: idColumns(owner),
  };
}
