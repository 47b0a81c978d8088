// Fits rules to a database at start-up, and says what can't be promised there.
import { sql } from '../../code/sql.js';
import { type Diagnostic, warningAt } from '../../diagnostics/diagnostic.js';
import { fail } from '../../diagnostics/error.js';
import { missingIndexes } from '../../enforce/advice.js';
import { everyObject, rowImage, Walk } from '../../enforce/triggers/walk.js';
import { isViolatedBy } from '../../enforce/violation.js';
import { settingsOf } from '../../rules/arguments.js';
import type { CompiledRules } from '../../rules/rule-set.js';
import { expressionsOf, propertiesRead } from '../../sql/audit/reads.js';
import { queryFor } from '../../sql/compile/plans.js';
import { allOrNothing, withinLength } from '../../sql/compile/refusals.js';
import { tablesOf } from '../../sql/compile/tables.js';
import type { TargetOptions } from '../../sql/compile/target.js';
import { readCatalog } from '../../sql/introspect/index.js';
import type { Session } from '../../sql/session.js';
import { Instant } from '../../values/dates.js';
import type { CreateGuardOptions } from '../api.js';
import { needsLocks } from '../check/locks.js';
import { GuardSession } from '../session.js';
import { readSettings } from './facts.js';
import type { Setup } from './setup.js';
import { refuseMixedClocks, wallClockOf } from './time-zones.js';
import { type WatchedRule, Watchlist, watchedRule } from './watchlist.js';

export interface StartOptions extends CreateGuardOptions {
  /** In which the driver writes a `Date` to a column without a zone: `local`, an offset or a name. By default UTC. */
  readonly timeZone?: string;
}

/** Compiles every kind of query that a rule can need, so that a refusal comes at start-up. */
function rehearsed(watched: WatchedRule, options: TargetOptions): WatchedRule {
  for (const check of watched.checks) withinLength(queryFor(check, watched.rule, { ...options, scope: 'all' }).sql);
  const { select, value } = everyObject(watched, options);
  select.where(isViolatedBy(watched, value, select.target));
  withinLength(select.toSql([sql`1`]));
  for (const event of watched.events) new Walk(watched, event, rowImage(event.image), options).guards();
  return watched;
}

function refuseUnsafe({ settings, isolation, rules, server, watchlist }: Setup): void {
  if (!settings.isAutocommit)
    fail('the guard needs autocommit to be on', 'turn it on, and use START TRANSACTION and COMMIT');
  const raced = rules.find((watched) => watched.rule.severity === 'error' && needsLocks({ rule: watched }));
  if (server.dialect === 'postgres' && raced && settings.isolation !== isolation && isolation === 'read committed')
    fail(
      `${raced.rule.name} can't be kept from concurrent writers at ${settings.isolation?.toUpperCase()}, which is this database's default`,
      "if every writer is SERIALIZABLE, say so with the option { isolation: 'serializable' }; otherwise use READ COMMITTED, or install the rules with enforce",
    );
  const fixed = watchlist.tables.find(({ facts }) => facts.lacksTransactions);
  if (fixed)
    fail(
      `a write to ${fixed.stored.name.name} can't be undone, as its engine has no transactions`,
      'convert the table to InnoDB',
    );
}

function warningsAbout({ compiled, rules, watchlist, server }: Setup): Diagnostic[] {
  const ofRules = rules.flatMap((watched) => {
    const warning = (text: string, hint?: string) =>
      warningAt(watched.rule.span, `${watched.rule.name}: ${text}`, hint);
    const isWhole = watchlist.tables.some(({ routes }) =>
      routes.some((route) => route.rule === watched && route.leadsAnywhere),
    );
    const waits = server.dialect === 'sqlite' ? '' : ', and its writers wait for each other';
    return [
      ...(isWhole ? [warning(`a write can affect any object, so each save checks them all${waits}`)] : []),
      ...missingIndexes(watched, watchlist.catalog).map(({ table, columns }) =>
        warning(
          `each save will scan the table ${table.name} for ${columns.join(', ')}`,
          `add an index on ${table.name} (${columns.join(', ')})`,
        ),
      ),
    ];
  });
  const ofTables = watchlist.tables.flatMap(({ stored, facts: { triggers } }) =>
    triggers.length > 0
      ? [
          warningAt(
            undefined,
            `the guard does not see what the triggers of ${stored.name.name} write to other rows: ${triggers.join(', ')}`,
            'if rules read those rows, install them with enforce',
          ),
        ]
      : [],
  );
  const ofNone = compiled.rules.length === 0 ? [warningAt(undefined, 'there are no rules, so nothing is guarded')] : [];
  return [...ofNone, ...ofRules, ...ofTables];
}

export async function start(
  compiled: CompiledRules,
  given: StartOptions,
): Promise<{ setup: Setup; warnings: Diagnostic[] }> {
  const { dialect, send, only = () => true, isolation = 'read committed' } = given;
  const { globals, rules: all } = compiled.program;
  const { parameters } = settingsOf({ parameters: given.parameters }, globals);
  const hasFunctions = given.sqlite !== undefined;
  const session = new GuardSession(send, { dialect, isMariaDb: false, hasFunctions });
  // MySQL would lose the order of the catalog's rows in the query that makes text of them, and they need none.
  const reader: Session =
    dialect === 'mysql'
      ? { dialect, hasFunctions, query: (query) => session.read(query), stream: (query) => session.stream(query) }
      : session;
  const [catalog, settings] = [await readCatalog(reader, globals.model), await readSettings(reader)];
  const chosen = all.filter(({ name }) => only(name));
  const missing = chosen.flatMap(({ context }) => tablesOf(context)).find((table) => !catalog.table(table));
  if (missing)
    fail(
      `the database has no table '${missing.name}'`,
      'create the tables before the guard starts, by migrations or by synchronizing',
    );
  const expressions = chosen.flatMap((rule) => [...expressionsOf(rule), ...(rule.message ? [rule.message] : [])]);
  propertiesRead(
    expressions,
    chosen.map(({ context }) => context),
    catalog,
  );
  const wallClock = dialect === 'sqlite' ? undefined : wallClockOf(given.timeZone ?? 'Z');
  for (const rule of wallClock ? chosen : []) refuseMixedClocks(rule, catalog);
  const options = { dialect, catalog, parameters, hasFunctions, scope: 'few', now: new Instant(0) } as const;
  const rules = allOrNothing(chosen, dialect, (rule) => rehearsed(watchedRule(rule, options), options));
  const spelling = { dialect, hasBackslashEscapes: settings.hasBackslashEscapes };
  const watchlist = await Watchlist.of(rules, catalog, options, reader, spelling);
  const server = { dialect, hasFunctions, isMariaDb: catalog.isMariaDb };
  const setup = {
    compiled,
    rules,
    watchlist,
    server,
    settings,
    spelling,
    isolation,
    wallClock,
    options,
    parameterValues: given.parameters,
  };
  refuseUnsafe(setup);
  return { setup, warnings: [...compiled.warnings, ...warningsAbout(setup)] };
}
