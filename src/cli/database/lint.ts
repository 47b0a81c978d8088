import { settingsOf } from '../../rules/arguments.js';
import { CompiledRules } from '../../rules/rule-set.js';
import { targetOptionsFor } from '../../sql/audit/audit.js';
import { expressionsOf, propertiesRead } from '../../sql/audit/reads.js';
import { violationQueries } from '../../sql/statements.js';
import type { Parameters } from '../options/parameters.js';
import type { DatabaseProject } from './project.js';

/** Throws what would stop an audit before its first query: tables that don't match the model, and refused rules. */
export function rehearseAudit({ database, ruleSet }: DatabaseProject, parameters: Parameters): void {
  const { rules, globals } = CompiledRules.of(ruleSet).program;
  const expressions = rules.flatMap((rule) => [...expressionsOf(rule), ...(rule.message ? [rule.message] : [])]);
  propertiesRead(
    expressions,
    rules.map(({ context }) => context),
    database.catalog,
  );
  violationQueries(rules, targetOptionsFor(database, settingsOf({ parameters: parameters.values }, globals)));
}
