import type { StartedGuard, TrackedConnection } from '../adapter.js';
import type { Client, Driver } from './driver.js';

const standIns = new WeakSet<Client>();

export const isStandIn = (client: Client): boolean => standIns.has(client);

/** Stands in for the pool or the connection that Drizzle was given, and sends each statement through the guard. */
export class GuardedClients {
  readonly standIn: Client;
  private readonly isPool: boolean;
  private readonly guarded = new WeakMap<object, TrackedConnection>();
  private readonly behind = new WeakMap<Client, Client>();

  constructor(
    private readonly client: Client,
    private readonly driver: Driver,
    private readonly guard: StartedGuard,
  ) {
    this.isPool = driver.isPool(client);
    this.standIn = this.isPool ? this.standInForPool() : this.standInFor(client);
  }

  /** The guarded connection that a transaction's stand-in sends to, if it is one of ours. */
  connectionBehind(standIn: Client): TrackedConnection | undefined {
    const connection = this.behind.get(standIn);
    return connection && this.guardedOf(connection);
  }

  async withAnyConnection<Value>(work: (guarded: TrackedConnection, connection: Client) => Promise<Value>) {
    if (!this.isPool) return work(this.guardedOf(this.client), this.client);
    const { connection, giveBack } = await this.driver.borrow(this.client);
    try {
      return await work(this.guardedOf(connection), connection);
    } finally {
      giveBack();
    }
  }

  private guardedOf(connection: Client): TrackedConnection {
    const identity = this.driver.identity(connection);
    const guarded = this.guarded.get(identity) ?? this.guard.connection(this.driver.sender(connection));
    this.guarded.set(identity, guarded);
    return guarded;
  }

  private async send(connection: Client, method: string, statement: unknown, given: unknown[] | undefined) {
    const { text, values, send } = this.driver.call(connection, method, statement, given);
    return (await this.guardedOf(connection).query(text, values, send)).answer;
  }

  /** It inherits from the client, since Drizzle tells a pool by its class. */
  private overriding(client: Client, method: (name: string) => Client['query'], others: object): Client {
    const methods = Object.fromEntries(this.driver.methods.map((name) => [name, method(name)]));
    const standIn = Object.assign(Object.create(client), methods, others);
    standIns.add(standIn);
    return standIn;
  }

  private standInFor(connection: Client, others = {}): Client {
    const standIn = this.overriding(
      connection,
      (method) => (statement, values) => this.send(connection, method, statement, values),
      others,
    );
    this.behind.set(standIn, connection);
    return standIn;
  }

  private standInForPool(): Client {
    const lend = async () => {
      const { connection, giveBack } = await this.driver.borrow(this.client);
      return this.standInFor(connection, { release: giveBack });
    };
    return this.overriding(
      this.client,
      (method) => (statement, values) =>
        this.withAnyConnection((_, connection) => this.send(connection, method, statement, values)),
      { [this.driver.lend]: lend },
    );
  }
}
