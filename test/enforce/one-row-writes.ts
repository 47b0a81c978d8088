import { idOf } from '../random/rows.js';
import { insertion, layoutOf, literal, quoted, rowsOf } from '../sql/tables.js';

/** Turns the step from one world to the next into SQL. */
export class RowWriter {
  private readonly layout;
  private readonly tables = new WeakMap();

  constructor(
    private readonly model,
    private readonly dialect,
  ) {
    this.layout = layoutOf(model, dialect);
  }

  /** Empties the tables and fills them. */
  fill(world): string[] {
    return [
      ...[...this.layout.keys()].map((table) => `DELETE FROM ${quoted(table, this.dialect)}`),
      ...this.rowsIn(world).values(),
    ].map((each) => (typeof each === 'string' ? each : insertion(each.table, each.row, this.dialect)));
  }

  /** Undefined unless it takes exactly one row. */
  between(before, after): string | undefined {
    const only = (these, those) => [...these].filter(([text]) => !those.has(text)).map(([, each]) => each);
    const [earlier, later] = [this.rowsIn(before), this.rowsIn(after)];
    const [[old, ...moreOld], [fresh, ...moreFresh]] = [only(earlier, later), only(later, earlier)];
    if (moreOld.length + moreFresh.length > 0 || (old && fresh && old.table !== fresh.table)) return undefined;
    if (!old) return fresh && insertion(fresh.table, fresh.row, this.dialect);
    const { key, columns } = this.layout.get(old.table);
    const equations = (names, { row }) =>
      names.map((name) => `${quoted(name, this.dialect)} = ${literal(row[name], this.dialect)}`);
    const [table, where] = [quoted(old.table, this.dialect), equations(key, old).join(' AND ')];
    if (!fresh) return `DELETE FROM ${table} WHERE ${where}`;
    const unchanged = equations([...columns.keys()], old);
    const changes = equations([...columns.keys()], fresh).filter((each) => !unchanged.includes(each));
    return changes.length > 0 ? `UPDATE ${table} SET ${changes.join(', ')} WHERE ${where}` : undefined;
  }

  private rowsIn(world) {
    if (this.tables.has(world)) return this.tables.get(world);
    const positionOf = (owner, { name }, index) => {
      const link = world.schema.links.find(({ forward }) => forward.name === name);
      const row = world.rows.find((each) => each.targets.has(link) && String(idOf(each)) === String(owner.id));
      return world.positionsIn(row, link)[index];
    };
    const rows = [...rowsOf(this.model, world.objects, positionOf)].flatMap(([table, all]) =>
      all.map((row) => [insertion(table, row, this.dialect), { table, row }]),
    );
    return this.tables.set(world, new Map(rows)).get(world);
  }
}
