import { compile } from '../../src/index.js';
import { compileQuery } from '../../src/rules/queries.js';
import { CompiledRules } from '../../src/rules/rule-set.js';
import { evaluateInDatabase } from '../../src/sql/audit/questions.js';
import { printValue } from '../../src/values/print.js';

export const programOf = (model, rules = '') => CompiledRules.of(compile(model, rules)).program;

/** The value of an expression as a literal, with even its constants worked out by the database. */
export async function literalIn(database, { globals }, text) {
  const query = compileQuery(text, undefined, globals);
  const settings = { parameters: new Map(), keepsConstants: true };
  return printValue(await evaluateInDatabase(query, undefined, database, settings), query.body.type);
}
