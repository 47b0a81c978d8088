import { type DialectName, transactional } from '../../code/dialects.js';
import { type Diagnostic, warningAt } from '../../diagnostics/diagnostic.js';
import { OclError } from '../../diagnostics/error.js';
import type { Metamodel } from '../../model/metamodel.js';
import { expressionsOf, propertiesRead } from '../../sql/audit/reads.js';
import type { Catalog } from '../../sql/catalog.js';
import type { Rule } from '../../typecheck/program.js';
import type { Element } from '../../values/value.js';
import type { Enforcement, EnforcementPlan } from '../enforcement.js';
import { planEnforcement } from '../plan.js';
import { indexStatement } from './statements.js';

/** What a database is asked to enforce. */
export interface Request {
  readonly model: Metamodel;
  readonly rules: readonly Rule[];
  /** Rules that it rejects are left as they are, installed or not. */
  readonly only: (ruleName: string) => boolean;
  readonly parameters: ReadonlyMap<string, Element>;
  readonly skipUnsupported?: boolean;
  readonly prune?: boolean;
  /** For tests that must be able to lose a race. */
  readonly withoutLocking?: boolean;
}

export interface CheckedPlan extends EnforcementPlan {
  readonly warnings: readonly Diagnostic[];
  readonly missingIndexes: readonly string[];
}

function warningsOf({ rule, warnings }: Enforcement): readonly Diagnostic[] {
  if (rule.isNamed) return warnings;
  const message = `${rule.name} has no name of its own, and this one shifts as rules are added`;
  return [warningAt(rule.span, message, `name it, as in: ${rule.kind} SomeName: …`), ...warnings];
}

/** Statements are written as if the advice on indexes had been followed, so that adding one changes no rule. */
function withEveryIndex(catalog: Catalog): Catalog {
  const table: Catalog['table'] = (name) => {
    const found = catalog.table(name);
    const assumed = found?.columns.map((column) => ({ columns: [column.name], isUnique: false })) ?? [];
    return found && { ...found, indexes: [...found.indexes, ...assumed] };
  };
  return { ...catalog, table };
}

/** @throws OclError if the tables don't match the model, or for the unsupported rules unless they may be skipped. */
export function planFor(request: Request, dialect: DialectName, catalog?: Catalog): CheckedPlan {
  transactional(dialect);
  const { only, parameters, withoutLocking } = request;
  const rules = request.rules.filter(({ name, severity }) => severity === 'error' && only(name));
  if (catalog) {
    const expressions = rules.flatMap((rule) => [...expressionsOf(rule), ...(rule.message ? [rule.message] : [])]);
    const contexts = rules.map(({ context }) => context);
    propertiesRead(expressions, contexts, catalog);
  }
  const planOn = (known?: Catalog) => planEnforcement(rules, { dialect, catalog: known, parameters, withoutLocking });
  const { enforcements, unsupported } = planOn(catalog && withEveryIndex(catalog));
  const refusals = unsupported.map(({ diagnostic }) => diagnostic);
  if (refusals.length > 0 && !request.skipUnsupported) throw new UnsupportedRules(refusals);
  const indexes = (catalog ? planOn(catalog).enforcements : enforcements).flatMap(
    ({ missingIndexes }) => missingIndexes,
  );
  return {
    enforcements,
    unsupported,
    warnings: [
      ...refusals.map((diagnostic): Diagnostic => ({ ...diagnostic, severity: 'warning' })),
      ...enforcements.flatMap(warningsOf),
    ],
    missingIndexes: [...new Set(indexes.map((index) => indexStatement(index, dialect)))],
  };
}

export class UnsupportedRules extends OclError {}
