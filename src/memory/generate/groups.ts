import { commas, type Js, js } from '../../code/javascript.js';
import type { Type } from '../../model/types.js';
import type { Grouping } from '../../plan/checks.js';
import type { Expression } from '../../typecheck/tree.js';
import type { Context, Grouper, Sieve } from '../engine.js';
import { groupsOf } from '../key-tree.js';
import { overlappingAmong } from '../overlaps.js';
import { keyOf } from './keys.js';
import { ABANDON, OUTPUT, passOver } from './passes.js';
import type { Exit, Writer } from './writer.js';

/** The objects that take part, and their keys one row after another. */
interface Rows {
  readonly members: object[];
  readonly keys: unknown[];
  count: number;
}

function assignKeys(names: readonly Js[], grouping: Grouping, isStrict: boolean, exempt: Exit, writer: Writer): void {
  const { keys, where, nullsEqual } = grouping;
  const doubt = isStrict ? (writer.attempting?.giveUp ?? ABANDON) : undefined;
  if (where) writer.add(js`if (!${writer.defined(where, doubt ?? exempt).code}) ${exempt}`);
  for (const [index, key] of keys.entries()) {
    writer.script.labelled((asNull) => {
      const value = nullsEqual ? writer.emit(key, doubt ?? asNull) : writer.defined(key, exempt);
      writer.add(js`${names[index] ?? null} = ${keyOf(value, key.type, writer)};`);
    });
  }
}

/** A pass that takes `record` for each object that is not exempt. The grouping must have been planned. */
function passOverKeys<Output>(
  grouping: Grouping,
  { context, self }: Context,
  isStrict: boolean,
  record: (object: Js, keys: Js[]) => Js,
) {
  return passOver<Output>(context, (object, writer) => {
    const takesPart = writer.script.let(js`false`);
    const keys = grouping.keys.map(() => writer.script.let(js`null`));
    writer.script.labelled((exempt) => {
      writer.bindObject(self, object, () => assignKeys(keys, grouping, isStrict, exempt, writer));
      writer.add(js`${takesPart} = true;`);
    });
    return js`if (${takesPart}) { ${record(object, keys)} }`;
  });
}

export function generateGrouper(grouping: Grouping, context: Context, isStrict: boolean): Grouper {
  const width = grouping.keys.length;
  const fillRows = passOverKeys<Rows>(grouping, context, isStrict, (object, keys) => {
    const stores = keys.map((key, index) => js`${OUTPUT}.keys[${OUTPUT}.count * ${width} + ${index}] = ${key}`);
    return js`${commas([...stores, js`${OUTPUT}.members[${OUTPUT}.count++] = ${object}`])};`;
  });
  const findAlike = passOverKeys<Rows>(grouping, context, isStrict, (object, keys) => {
    const isSame = keys.reduce((test, key, index) => js`${test} && ${key} === ${OUTPUT}.keys[${index}]`, js`true`);
    return js`if (${isSame}) ${OUTPUT}.members.push(${object});`;
  });
  return (run, objects, like) => {
    const size = like ? 1 : objects.length;
    const rows: Rows = { members: new Array(size), keys: new Array(size * width), count: 0 };
    if (!fillRows(run, like ? [like] : objects, rows)) return undefined;
    if (!like) return groupsOf(rows.members, rows.keys, width, rows.count);
    if (rows.count === 0) return [];
    rows.members.length = 0;
    if (!findAlike(run, objects, rows)) return undefined;
    return rows.members.length > 1 ? [rows.members] : [];
  };
}

const scaleOf = ({ kind }: Type) => (kind === 'Integer' || kind === 'Decimal' || kind === 'Real' ? 'number' : kind);

/** Keeps the objects whose ranges overlap, where all bounds are doubles, and else keeps them all. */
export function generateOverlapSieve(start: Expression, end: Expression, { context, self }: Context): Sieve {
  if (scaleOf(start.type) !== scaleOf(end.type)) return (_, objects) => objects;
  const readBounds = passOver<number[]>(context, (object, writer) => {
    const read = (bound: Expression, open: number) => {
      const name = writer.script.let(js`null`);
      writer.script.labelled((asNull) =>
        writer.add(js`${name} = ${keyOf(writer.emit(bound, asNull), bound.type, writer)};`),
      );
      writer.add(js`if (${name} === null) ${name} = ${open};`);
      writer.add(js`else if (!Number.isFinite(${name})) ${writer.attempting?.giveUp ?? ABANDON}`);
      return name;
    };
    return writer.bindObject(
      self,
      object,
      () => js`${OUTPUT}.push(${read(start, -Infinity)}, ${read(end, Infinity)});`,
    );
  });
  return (run, objects) => {
    const bounds: number[] = [];
    return readBounds(run, objects, bounds) ? overlappingAmong(objects, bounds) : objects;
  };
}
