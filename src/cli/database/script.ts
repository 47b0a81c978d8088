// The text that the `sql` command prints.
import type { DialectName } from '../../code/dialects.js';
import { printable } from '../../diagnostics/code-frame.js';
import { warningAt } from '../../diagnostics/diagnostic.js';
import { fail } from '../../diagnostics/error.js';
import { textOf } from '../../diagnostics/span.js';
import type { ModelClass } from '../../model/metamodel.js';
import type { RuleSet } from '../../rules/api.js';
import { classNamed } from '../../rules/arguments.js';
import { CompiledRules } from '../../rules/rule-set.js';
import { compileCondition, ownAliasOf, sessionSetup, targetOptionsOf } from '../../rules/sql-text.js';
import { expressionsOf, propertiesRead } from '../../sql/audit/reads.js';
import type { Catalog } from '../../sql/catalog.js';
import type { TargetOptions } from '../../sql/compile/target.js';
import { predicateFor, violationQueries } from '../../sql/statements.js';
import type { Expression } from '../../typecheck/tree.js';
import { nodesReachedFrom } from '../../typecheck/walk.js';
import type { Parameters } from '../options/parameters.js';
import { printDiagnostics } from '../output.js';

/** What SQL is written from. */
export interface ScriptSource {
  readonly ruleSet: RuleSet;
  readonly parameters: Parameters;
  readonly dialect: DialectName;
  readonly catalog?: Catalog;
}

/** `printable` leaves no line break, so nothing can get out of the comment. */
export const comment = (text: string): string => `-- ${printable(text)}`.trimEnd();

/** The blocks, with an empty line between each two. */
export const paragraphs = (blocks: readonly string[][]): string[] =>
  blocks.flatMap((lines, index) => (index === 0 ? lines : ['', ...lines]));

function targetFor(
  { ruleSet, parameters, dialect, catalog }: ScriptSource,
  expressions: readonly Expression[],
  contexts: readonly ModelClass[],
): TargetOptions {
  const { globals } = CompiledRules.of(ruleSet).program;
  if (catalog) propertiesRead(expressions, contexts, catalog);
  const clock = [...nodesReachedFrom(...expressions)].find(({ kind }) => kind === 'now');
  if (clock) {
    printDiagnostics([
      warningAt(clock.span, 'the SQL holds the present time as a constant', 'print it anew for each run'),
    ]);
  }
  return { ...targetOptionsOf({ dialect, parameters: parameters.values }, globals), catalog };
}

/** The session's settings, then each rule's queries under its name and its text. */
export function scriptLines(source: ScriptSource, only: (ruleName: string) => boolean): string[] {
  const rules = CompiledRules.of(source.ruleSet).program.rules.filter(({ name }) => only(name));
  const target = targetFor(
    source,
    rules.flatMap(expressionsOf),
    rules.map(({ context }) => context),
  );
  const ended = (statements: readonly string[]) => statements.map((statement) => `${statement};`);
  const setup = ended(sessionSetup(source.dialect));
  const sections = violationQueries(rules, target).map(({ rule, queries }) => [
    comment(rule.name),
    ...textOf(rule.span)
      .split(/\r\n?|\n/)
      .map((line) => comment(`  ${line}`)),
    ...ended(queries),
  ]);
  if (setup.length > 0) sections.unshift([comment('The queries are exact only with these settings.'), ...setup]);
  return paragraphs(sections);
}

/** The condition for `Class: expression`, with its values written in. */
export function predicateText(source: ScriptSource, typed: string, alias: string | undefined): string {
  const [, className, expression] = /^\s*([^:]*[^:\s])\s*:(?!:)\s*(\S.*)$/s.exec(typed) ?? [];
  if (className === undefined || expression === undefined) {
    fail(`--where needs a class and a condition, but got '${typed}'`, "for example: --where 'Item: price > 0'");
  }
  if (alias === '') fail('--alias needs a name');
  const { globals } = CompiledRules.of(source.ruleSet).program;
  const modelClass = classNamed(className, globals.model);
  const condition = compileCondition(expression, modelClass, globals);
  printDiagnostics(condition.warnings);
  const target = targetFor(source, [condition.body], [modelClass]);
  const { sql } = predicateFor(condition, modelClass, target, { alias: alias ?? ownAliasOf(modelClass) });
  if (source.dialect === 'mysql' && sql.includes('WITH RECURSIVE')) {
    const hint = 'first run the settings that this command prints without --where';
    printDiagnostics([warningAt(undefined, 'by default MariaDB cuts recursion silently', hint)]);
  }
  return sql;
}
