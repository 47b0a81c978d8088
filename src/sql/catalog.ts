import type { DialectName } from '../code/dialects.js';
import type { TableName } from '../model/storage.js';

/** How a database keeps a value, as far as that matters for reading it exactly. */
export interface ColumnType {
  /** As the database spells it, for messages. */
  readonly name: string;
  /**
   * `text` is a plain character type and `textLike` one that must be cast first: uuid, an enum, char(n) or citext.
   * `float` has four bytes and `double` eight. `zoned` is PostgreSQL's timestamptz and MySQL's TIMESTAMP.
   */
  readonly family:
    | 'boolean'
    | 'integer'
    | 'decimal'
    | 'float'
    | 'double'
    | 'text'
    | 'textLike'
    | 'date'
    | 'timestamp'
    | 'zoned'
    | 'array'
    | 'other';
  /** The most digits that an integer or a decimal can have, and how many of those are after the point. */
  readonly precision?: number;
  readonly scale?: number;
  /** Of text: whether the column's own `=` is true only for the same code points. */
  readonly comparesExactly?: boolean;
  /** Of an enum. */
  readonly literals?: readonly string[];
  /** Of an array. */
  readonly element?: ColumnType;
  /** Of a PostgreSQL enum: the name of its type. */
  readonly enumName?: string;
  /** Of text in MySQL, and in PostgreSQL where it is not the default one. */
  readonly collation?: string;
  /** Of a number in MySQL. */
  readonly isUnsigned?: boolean;
  /** In SQLite, what values are converted to when they are stored or compared. `blob` converts nothing. */
  readonly affinity?: 'integer' | 'real' | 'numeric' | 'text' | 'blob';
}

export interface CatalogColumn {
  readonly name: string;
  readonly type: ColumnType;
  readonly nullable: boolean;
  readonly isGenerated?: boolean;
  /** In a table made from files: the column that notes what was wrong with a cell, and the words for such a note. */
  readonly faults?: { readonly column: string; problem(note: string): string };
}

export interface CatalogForeignKey {
  readonly columns: readonly string[];
  readonly target: TableName;
  readonly references: readonly string[];
  /** Whether every row is sure to satisfy it: never in SQLite, and not while it is NOT VALID. */
  readonly isTrusted: boolean;
  readonly onDelete: ReferentialAction;
  readonly onUpdate: ReferentialAction;
}

export type ReferentialAction = 'no action' | 'restrict' | 'cascade' | 'set null' | 'set default';

export interface CatalogTable {
  readonly name: TableName;
  readonly kind: 'table' | 'partitioned' | 'partition' | 'view' | 'foreign';
  readonly columns: readonly CatalogColumn[];
  readonly primaryKey: readonly string[];
  /** The columns of each index that covers all rows, the primary key's included, up to its first expression. */
  readonly indexes: readonly { readonly columns: readonly string[]; readonly isUnique: boolean }[];
  readonly foreignKeys: readonly CatalogForeignKey[];
  /**
   * Set if any of its rows are on other servers, whose columns may hold nulls whatever is declared here. Rows that are
   * equal in these columns lie in one partition. It is empty if no columns tell that.
   */
  readonly shardKey?: readonly string[];
  /** In a table made from files whose ids can't serve as its key: the columns that hold them. */
  readonly idColumns?: readonly string[];
  /** Of a partition: the table that it is a part of. */
  readonly parent?: TableName;
  /** Whether it belongs to the system or an extension, or to another MySQL database that no foreign key leads to. */
  readonly isIncidental?: boolean;
}

/** What a live database says about itself. */
export interface Catalog {
  readonly dialect: DialectName;
  readonly isMariaDb: boolean;
  /** Whether its tables were made from data files, so that every value in them fits the model. */
  readonly isOfFiles?: boolean;
  readonly tables: readonly CatalogTable[];
  /** Of PostgreSQL: a collation that changes the case of each code point by Unicode's simple mapping, if it has one. */
  readonly caseCollation?: string;
  /** The table that the database would take the name to mean. */
  table(name: TableName): CatalogTable | undefined;
  column(table: TableName, name: string): CatalogColumn | undefined;
}
