import { list, sql } from '../../code/sql.js';
import { type RuleOutcome, violationOf } from '../../memory/violations.js';
import type { ModelClass } from '../../model/metamodel.js';
import { compareValues } from '../../values/order.js';
import { printBriefly } from '../../values/print.js';
import { Output } from '../compile/output.js';
import { Select } from '../compile/select.js';
import { isUnion, openClass } from '../compile/tables.js';
import { Target, type TargetOptions } from '../compile/target.js';
import type { Session } from '../session.js';

/** No primary key reaches across servers. Each row after the first with an id is at fault, as in memory. */
export async function repeatedIds(
  modelClass: ModelClass,
  session: Session,
  options: TargetOptions,
): Promise<RuleOutcome['violations']> {
  const { id: [property] = [], storage } = modelClass;
  const target = new Target(options);
  const { remote } = target;
  const isRemote = storage.table && options.catalog?.table(storage.table)?.shardKey;
  if (!property || !remote || !isRemote || isUnion(modelClass)) return [];
  const [select, output] = [new Select(target, 'root'), new Output(target)];
  const object = openClass(select, modelClass);
  const bare = object.key.map((part) => remote.bare(part));
  const key = remote.haveShardKey(bare) ? bare : object.key;
  // Seen as a class without subclasses, so that nothing but the id is read.
  const instance = output.entity({ ...object, key, class: { ...modelClass, descendants: [modelClass] } }, false);
  const count = output.cell(sql`COUNT(*)`);
  const rows = await session.query(
    select.toSql(output.columns, { tail: sql` GROUP BY ${list(key)} HAVING COUNT(*) > 1` }),
  );
  const rule = { name: `${property.owner.name}.${property.name}`, context: modelClass, severity: 'error' } as const;
  return rows
    .flatMap((cells) => Array.from({ length: Number(count(cells)) - 1 }, () => instance(cells) ?? []).flat())
    .sort(compareValues)
    .map((subject) => {
      const id = subject.id.map((part) => printBriefly(part)).join(', ');
      const text = `${property.name} is ${id}, which another ${modelClass.name} has too`;
      return violationOf(rule, {
        subject,
        outcome: 'structure',
        reason: { text, paths: [property.name], related: [] },
      });
    });
}
