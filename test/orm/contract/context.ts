import { expect } from 'vitest';
import type { DialectName } from '../../../src/code/dialects.js';
import type { OrmGuardOptions } from '../../../src/orm/api.js';
import { ValidationError } from '../../../src/rules/api.js';
import type { Fixture, Session } from './fixture.js';
import { RULES, Store } from './schema.js';

export const failureOf = (work: PromiseLike<unknown>) =>
  work.then(
    () => undefined,
    (error) => error,
  );

export function brokenRules(error: unknown): string[] {
  if (error === undefined) return [];
  if (!(error instanceof ValidationError)) throw error;
  return [...new Set(error.violations.filter(({ severity }) => severity === 'error').map(({ rule }) => rule))].sort();
}

/** One ORM on one database. */
export class Context {
  store: Store;
  /** Guarded with all rules. */
  orm: Session;
  private readonly sessions: Session[] = [];

  constructor(
    private readonly fixture: Fixture,
    readonly dialect: DialectName,
  ) {}

  async start(): Promise<void> {
    this.store = await Store.create(this.dialect);
    this.orm = await this.open();
  }

  async open(options: OrmGuardOptions = {}, rules = RULES): Promise<Session> {
    const { dialect, store } = this;
    const session = await this.fixture({
      dialect,
      url: store.database.url,
      rules,
      options: { onWarning() {}, ...options },
    });
    this.sessions.push(session);
    return session;
  }

  /** Expects the write to be refused for just this rule, and to leave every table as it was. */
  async refuses(rule: string, write: () => PromiseLike<unknown>): Promise<ValidationError> {
    const before = await this.store.everything();
    const error = await failureOf(write());
    expect(brokenRules(error)).toEqual([rule]);
    expect(await this.store.everything()).toEqual(before);
    return error;
  }

  async stores(query: string, rows: string[]): Promise<void> {
    expect(await this.store.rows(query)).toEqual(rows);
  }

  async stop(): Promise<void> {
    for (const session of this.sessions) await session.close();
    await this.store?.database.drop();
  }
}
