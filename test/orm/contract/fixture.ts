import type { DialectName } from '../../../src/code/dialects.js';
import type { Model } from '../../../src/model/definition.js';
import type { FormReport, OrmGuardOptions } from '../../../src/orm/api.js';
import type { RuleSet } from '../../../src/rules/api.js';

export interface ItemValues {
  code: string;
  price: number;
  slot?: number | null;
  discount?: number;
  featured?: boolean;
}

export interface NewItem extends ItemValues {
  projectId: number;
}

export interface ProjectValues {
  client: string;
  budget: number;
  status?: 'DRAFT' | 'ACTIVE';
}

/** Each is what a user of the ORM would write. Where the ORM has no single call for one, it is a transaction. */
export interface Writes {
  /** Gives the id that the ORM reports. */
  createItem(item: NewItem): Promise<number>;
  /** One call for all. */
  createItems(items: NewItem[]): Promise<unknown>;
  /** A nested create. */
  createProject(project: ProjectValues, items: ItemValues[]): Promise<unknown>;
  /** Sets only these properties, and loads no relation. */
  updateItem(id: number, changes: Partial<NewItem>): Promise<unknown>;
  /** Different changes to several items, as one save or flush. */
  updateItems(changes: (Partial<ItemValues> & { id: number })[]): Promise<unknown>;
  updateProject(id: number, changes: Partial<ProjectValues>): Promise<unknown>;
  updateTag(id: number, label: string): Promise<unknown>;
  link(itemId: number, tagId: number): Promise<unknown>;
  unlink(itemId: number, tagId: number): Promise<unknown>;
  /** Replaces the item's tags, as one save. */
  setTags(itemId: number, tagIds: number[]): Promise<unknown>;
  deleteItem(id: number): Promise<unknown>;
  /** Its links go by the foreign key's cascade, or as the ORM sees fit. */
  deleteTag(id: number): Promise<unknown>;
  /** A bulk update of the project's items, by a condition. */
  setPrices(projectId: number, price: number): Promise<unknown>;
  /** A bulk delete of the project's items, by a condition. */
  deleteItems(projectId: number): Promise<unknown>;
  /** Inserts, or updates the item that has this id. */
  upsertItem(item: NewItem & { id: number }): Promise<unknown>;
  /** `price = price + amount` for the project's items, through the query builder or the ORM's increment. */
  raisePrices(projectId: number, amount: number): Promise<unknown>;
  /** A statement without values, through the ORM's raw query. */
  raw(text: string): Promise<unknown>;
  /** The guard's `validate`, on an object in the ORM's own form. With an id, it is a change to that item. */
  validateItem(item: Partial<NewItem> & { id?: number }): Promise<FormReport>;
  /** The same for a new project with new items. */
  validateProject(project: ProjectValues, items: ItemValues[]): Promise<FormReport>;
}

export interface Transaction extends Writes {
  /** The guard's `check`. */
  check(): Promise<void>;
  /** A nested transaction, if the ORM has them. */
  savepoint?(work: (inner: Writes) => Promise<void>): Promise<unknown>;
}

/** A guarded ORM. On a server its pool has at least two connections. */
export interface Session extends Writes {
  readonly guard: { readonly model: Model; readonly rules: RuleSet };
  /** Commits when `work` is done, and rolls back if it throws. */
  transaction(work: (transaction: Transaction) => Promise<void>): Promise<unknown>;
  close(): Promise<unknown>;
}

export interface Setup {
  readonly dialect: DialectName;
  /** `postgres://…`, `mysql://…` or `sqlite:PATH`. The tables of schema.ts are there. */
  readonly url: string;
  readonly rules: string;
  readonly options: OrmGuardOptions;
}

/**
 * Starts a new instance of the ORM and guards it; several are open at once. If `guard` fails, it closes the ORM and
 * throws that error. The driver is pg, mysql2 or better-sqlite3, where the suite counts statements and delays commits.
 */
export type Fixture = (setup: Setup) => Promise<Session>;
