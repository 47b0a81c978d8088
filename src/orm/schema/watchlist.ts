// Which writes to which tables concern which rules.
import { fail } from '../../diagnostics/error.js';
import { type Obligation, obligationOf } from '../../enforce/obligation.js';
import { isOnOneRow, isTrustedKey, tablesUnder } from '../../enforce/plan.js';
import { type Event, eventsOf } from '../../enforce/triggers/events.js';
import { rowImage, Walk } from '../../enforce/triggers/walk.js';
import type { TableName } from '../../model/storage.js';
import type { Catalog, CatalogForeignKey, CatalogTable } from '../../sql/catalog.js';
import type { TargetOptions } from '../../sql/compile/target.js';
import { refuse } from '../../sql/dialects/dialect.js';
import type { Session } from '../../sql/session.js';
import type { Rule } from '../../typecheck/program.js';
import { remember } from '../../values/remember.js';
import type { Given } from '../statements/given.js';
import type { Spelling } from '../statements/tokens.js';
import { defaultsOf } from './defaults.js';
import { readTableFacts, type TableFacts } from './facts.js';

export interface WatchedRule extends Obligation {
  readonly events: readonly Event[];
  /** Whether the verdict on an object depends on its own row alone. */
  readonly isOnOneRow: boolean;
}

/** The way from written rows of one table to the objects that one rule must look at again. */
export interface Route {
  readonly rule: WatchedRule;
  readonly table: WatchedTable;
  /** Any of its events: they differ only in which writes set them off. */
  readonly event: Event;
  readonly events: readonly Event[];
  /** Whether any object at all may be affected. */
  readonly leadsAnywhere: boolean;
}

/** A table that rules read, or whose foreign keys' actions reach one that they read. */
export interface WatchedTable {
  /** As the rules' queries name it, so that a change of the search path moves all of them alike. */
  readonly name: TableName;
  readonly stored: CatalogTable;
  readonly facts: TableFacts;
  readonly defaults: ReadonlyMap<string, Given>;
  readonly routes: readonly Route[];
  /** The columns by which a written row is found again. */
  readonly identity: readonly string[];
  /** The columns to read from a row before it is changed or deleted. */
  readonly remembered: readonly string[];
  /** The foreign keys that pass its changes on to watched tables. */
  readonly followers: readonly { readonly table: WatchedTable; readonly key: CatalogForeignKey }[];
}

export const acts = (action: CatalogForeignKey['onDelete']): boolean => action !== 'no action' && action !== 'restrict';

/** Refuses a rule whose changes can't be followed. */
export function watchedRule(rule: Rule, options: TargetOptions): WatchedRule {
  const obligation = obligationOf(rule, options);
  if (rule.context.id.length === 0) refuse(`a guard needs a primary key to find the rows of ${rule.context.name} by`);
  tablesUnder(obligation, options);
  const events = eventsOf(obligation, {
    includesMending: false,
    includesEveryArrival: options.dialect === 'postgres',
    isSettled: (property) => isTrustedKey(property, options),
  });
  return { ...obligation, events, isOnOneRow: isOnOneRow(obligation) };
}

const isSameWay = (one: Event, other: Event) =>
  one.place === other.place &&
  one.image === other.image &&
  one.modelClass === other.modelClass &&
  one.link?.target === other.link?.target;

const identityBy = ({ link, modelClass }: Event) =>
  link ? [...link.from.columns, ...link.to.columns] : modelClass.storage.idColumns;

type Unfinished = { -readonly [Key in keyof WatchedTable]: WatchedTable[Key] };

export class Watchlist {
  private readonly watched = new Map<CatalogTable, Unfinished>();

  private readonly others = new Map<CatalogTable, WatchedTable>();

  private constructor(
    readonly catalog: Catalog,
    private readonly spelling: Spelling,
  ) {}

  static async of(
    rules: readonly WatchedRule[],
    catalog: Catalog,
    options: TargetOptions,
    session: Session,
    spelling: Spelling,
  ): Promise<Watchlist> {
    const list = new Watchlist(catalog, spelling);
    for (const rule of rules) for (const event of rule.events) list.addRoute(rule, event, options);
    // Tables that are added on the way have their turn too.
    for (const table of list.watched.values()) list.addLeaders(table);
    for (const table of list.watched.values()) {
      const old = table.routes.flatMap(({ event, events }) => (event.image === 'old' ? events : []));
      const referenced = table.followers.flatMap(({ key }) => key.references);
      table.remembered = list.spelt(table, [
        ...table.identity,
        ...old.flatMap(({ columns }) => columns),
        ...referenced,
      ]);
      Object.assign(table, await list.factsOf(table.stored, session));
    }
    return list;
  }

  get tables(): WatchedTable[] {
    return [...this.watched.values()];
  }

  /** A write to a partition is one to the table that it is a part of. */
  find(name: TableName): WatchedTable | undefined {
    const stored = this.catalog.table(name);
    return stored && (this.watched.get(stored) ?? (stored.parent && this.find(stored.parent)));
  }

  /** Any table, also one that no rule reads. `identity` is for such a one. */
  async describe(name: TableName, identity: readonly string[], session: Session): Promise<WatchedTable> {
    const stored =
      this.catalog.table(name) ??
      fail(`the database has no table '${name.name}'`, 'start the guard after the migrations');
    const known = this.watched.get(stored)?.routes.length ? this.watched.get(stored) : this.others.get(stored);
    if (known) return known;
    const bare = {
      name,
      stored,
      routes: [],
      remembered: [],
      followers: [],
      identity: this.spelt({ stored }, identity),
    };
    const facts = await this.factsOf(stored, session);
    return remember(this.others, stored, () => ({ ...bare, ...facts }));
  }

  private async factsOf(stored: CatalogTable, session: Session): Promise<Pick<WatchedTable, 'facts' | 'defaults'>> {
    const facts = await readTableFacts(stored, this.catalog, session);
    return { facts, defaults: defaultsOf(stored, facts, this.spelling) };
  }

  /** Names of columns as the catalog spells them, without repeats. */
  spelt({ stored }: Pick<WatchedTable, 'stored'>, columns: Iterable<string>): string[] {
    return [...new Set([...columns].map((name) => this.columnNamed({ stored }, name)))];
  }

  columnNamed({ stored }: Pick<WatchedTable, 'stored'>, name: string): string {
    return stored.columns.some((column) => column.name === name)
      ? name
      : (this.catalog.column(stored.name, name)?.name ?? name);
  }

  /** The tables whose names stand in a text. */
  namedIn(text: string): WatchedTable[] {
    const lowerCase = text.toLowerCase();
    const isNamed = (name: string) =>
      lowerCase
        .split(name.toLowerCase())
        .some(
          (before, index, parts) =>
            index + 1 < parts.length && !/\w$/.test(before) && !/^\w/.test(parts[index + 1] ?? ''),
        );
    return [...new Set(this.catalog.tables.flatMap(({ name }) => (isNamed(name.name) && this.find(name)) || []))];
  }

  private watch(stored: CatalogTable, given?: TableName): Unfinished {
    const unqualified = { name: stored.name.name };
    const name = given ?? (this.catalog.table(unqualified) === stored ? unqualified : stored.name);
    const facts = { defaults: new Map(), selfUpdating: [], triggers: [], uniqueKeys: [] };
    return remember(this.watched, stored, () => ({
      name,
      stored,
      facts,
      defaults: new Map(),
      routes: [],
      identity: [],
      remembered: [],
      followers: [],
    }));
  }

  private addRoute(rule: WatchedRule, event: Event, options: TargetOptions): void {
    const stored = this.catalog.table(event.table);
    if (!stored) throw new Error(`${event.table.name} is missing, although the mapping was checked`);
    const table = this.watch(stored, event.table);
    if (table.routes.some((route) => route.rule === rule && isSameWay(route.event, event))) return;
    const events = rule.events
      .filter((other) => isSameWay(other, event))
      .map((each) => ({ ...each, columns: this.spelt(table, each.columns) }));
    const leadsAnywhere = !new Walk(rule, event, rowImage(event.image), options).contexts();
    table.routes = [...table.routes, { rule, table, event, events, leadsAnywhere }];
    // A link table may be a class too, whose id must then do for both.
    if (!event.link || table.identity.length === 0) table.identity = this.spelt(table, identityBy(event));
  }

  private addLeaders(table: WatchedTable): void {
    for (const key of table.stored.foreignKeys) {
      const target = acts(key.onDelete) || acts(key.onUpdate) ? this.catalog.table(key.target) : undefined;
      const leader = target && this.watch(target);
      if (leader) leader.followers = [...leader.followers, { table, key }];
    }
  }
}

/** The routes that a write sets off. `changed` are the columns of an update. */
export function routesFor(
  table: WatchedTable,
  operation: Event['operation'],
  changed: readonly string[] = [],
): Route[] {
  const { selfUpdating, triggers } = table.facts;
  const changes = (column: string) => changed.includes(column) || selfUpdating.includes(column) || triggers.length > 0;
  return table.routes.filter(({ events }) =>
    events.some((event) => event.operation === operation && (operation !== 'update' || event.columns.some(changes))),
  );
}

/** The routes of these tables, and of all that their foreign keys' actions can reach. */
export function routesBeyond(tables: readonly WatchedTable[]): Route[] {
  const reached = new Set(tables);
  for (const { followers } of reached) for (const { table } of followers) reached.add(table);
  return [...reached].flatMap(({ routes }) => routes);
}
