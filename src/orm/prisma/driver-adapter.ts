// The parts of Prisma's interface for driver adapters that we use. Its own package is no peer of ours.

export interface ArgumentType {
  readonly scalarType: string;
  readonly dbType?: string;
  readonly arity: string;
}

export interface Query {
  readonly sql: string;
  readonly args: readonly unknown[];
  readonly argTypes: readonly ArgumentType[];
}

export interface ResultSet {
  readonly columnNames: string[];
  readonly columnTypes: number[];
  readonly rows: unknown[][];
  readonly lastInsertId?: string;
}

export interface Queryable {
  readonly provider: string;
  readonly adapterName: string;
  queryRaw(query: Query): Promise<ResultSet>;
  executeRaw(query: Query): Promise<number>;
}

export interface Transaction extends Queryable {
  /** If `usePhantomQuery` is off, Prisma sends COMMIT or ROLLBACK itself, and the methods only free the connection. */
  readonly options: { readonly usePhantomQuery: boolean };
  commit(): Promise<void>;
  rollback(): Promise<void>;
  createSavepoint?(name: string): Promise<void>;
  rollbackToSavepoint?(name: string): Promise<void>;
  releaseSavepoint?(name: string): Promise<void>;
}

export interface Adapter extends Queryable {
  startTransaction(isolationLevel?: string): Promise<Transaction>;
  executeScript(script: string): Promise<void>;
  getConnectionInfo?(): { readonly schemaName?: string; readonly supportsRelationJoins: boolean };
  dispose(): Promise<void>;
}

/** What `new PrismaPg(…)` gives. */
export interface AdapterFactory {
  /** The kind of database, in Prisma's spelling. */
  readonly provider: string;
  /** The adapter's package, such as `@prisma/adapter-pg`. */
  readonly adapterName: string;
  /** Opens the connection or the pool. */
  connect(): Promise<object>;
}
