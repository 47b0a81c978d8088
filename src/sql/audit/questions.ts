// What `eval` and `duplicates` ask of a database.
import { fail } from '../../diagnostics/error.js';
import type { Settings } from '../../memory/run.js';
import { idOf } from '../../memory/violations.js';
import type { ModelClass } from '../../model/metamodel.js';
import type { UniqueRule } from '../../typecheck/program.js';
import type { Expression, Variable } from '../../typecheck/tree.js';
import { parseDecimal } from '../../values/decimal.js';
import type { Instance } from '../../values/instance.js';
import type { Element, Value } from '../../values/value.js';
import { mayHaveId } from '../compile/file-tables.js';
import { Output } from '../compile/output.js';
import { countQuery, present, uniqueQuery } from '../compile/queries.js';
import { allOrNothing } from '../compile/refusals.js';
import { Select } from '../compile/select.js';
import { idTypesOf, openClass } from '../compile/tables.js';
import { Target, type TargetOptions } from '../compile/target.js';
import { type Database, targetOptionsFor } from './audit.js';
import { isAmong, keyOfObject, valueFetcher } from './fetch.js';
import { groupsFound } from './findings.js';
import { expressionsOf, propertiesRead } from './reads.js';
import { readsShards, SHARD_SETUP } from './shards.js';
import { checkStructure } from './structure.js';

/** Compiles once to see whether it can be done, and again knowing which values don't fit the model. */
async function prepared<Result>(
  subject: { name?: string; span: Expression['span'] },
  reads: { expressions: readonly Expression[]; contexts: readonly ModelClass[] },
  database: Database,
  wanted: TargetOptions,
  compile: (options: TargetOptions) => Result,
): Promise<Result> {
  const properties = propertiesRead(reads.expressions, reads.contexts, database.catalog);
  const options = { ...wanted, isSharded: readsShards(reads.expressions, reads.contexts, database.catalog) };
  const attempt = (given: TargetOptions) => allOrNothing([subject], options.dialect, () => compile(given))[0] as Result;
  attempt(options);
  if (options.isSharded) await database.session.query(SHARD_SETUP);
  return attempt({
    ...options,
    faulty: new Set((await checkStructure(properties, database.session, options, reads)).keys()),
  });
}

/** The id is text, with the parts of a composite one separated by commas. */
export async function findObject(modelClass: ModelClass, id: string, database: Database): Promise<Instance> {
  propertiesRead([], [modelClass], database.catalog);
  const types = idTypesOf(modelClass);
  const texts = types.length > 1 ? id.replace(/^\((.*)\)$/, '$1').split(/, ?/) : [id];
  const parts = texts.map(
    (text, index): Element => (types[index]?.kind === 'Integer' ? (parseDecimal(text) ?? text) : text),
  );
  const target = new Target(targetOptionsFor(database, { parameters: new Map() }));
  const [select, output] = [new Select(target, 'root'), new Output(target)];
  const object = openClass(select, modelClass);
  select.where(mayHaveId(object, texts, target) ?? isAmong(object, [parts]));
  const instance = present(object, output);
  const found = (await database.session.query(select.toSql(output.columns)))
    .map(instance)
    .find((each) => String(idOf(each)) === texts.join());
  return found ?? fail(`there is no ${modelClass.name}#${id}`);
}

export async function evaluateInDatabase(
  { body, self }: { readonly body: Expression; readonly self?: Variable },
  object: Instance | undefined,
  database: Database,
  settings: Settings & Pick<TargetOptions, 'keepsConstants'>,
): Promise<Value> {
  const among =
    self && object && self.type.kind === 'class' ? { context: self.type.class, self, objects: [object] } : undefined;
  const options = {
    ...targetOptionsFor(database, settings),
    scope: 'some',
    keepsConstants: settings.keepsConstants,
  } as const;
  const fetch = await prepared(body, { expressions: [body], contexts: [] }, database, options, (given) =>
    valueFetcher(body, among, given),
  );
  return (await fetch(database.session)).get(among ? keyOfObject(object ?? null) : '') ?? null;
}

export async function duplicatesInDatabase(rule: UniqueRule, database: Database, settings: Settings) {
  const options = targetOptionsFor(database, settings);
  const reads = { expressions: expressionsOf(rule), contexts: [rule.context] };
  const { query, count } = await prepared({ span: rule.span }, reads, database, options, (given) => ({
    query: uniqueQuery(rule, rule, new Target(given)),
    count: countQuery(rule.context, new Target(given)),
  }));
  const groups = await groupsFound(query, database.session);
  const [[checked] = []] = await database.session.query(count);
  return {
    checked: Number(checked),
    groups: groups.map(({ key, rows }) => ({ key, members: rows.map(({ subject }) => subject) })),
  };
}
