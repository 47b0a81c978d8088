import type { DialectName } from './dialects.js';

/** A name for a table within one statement. Fragments know which ones they mention. */
export class Alias {
  constructor(
    readonly name: string,
    /** Whether a user chose the name, which then needs quoting. */
    readonly isGiven = false,
    /** A trigger's NEW or OLD, which to a query is as good as a constant. */
    readonly isVariable = false,
  ) {}

  static ofVariable(name: 'NEW' | 'OLD'): Alias {
    return new Alias(name, false, true);
  }
}

type Piece = string | Sql | { readonly identifier: string } | { readonly text: string } | { readonly numeral: string };

const NO_ALIASES: ReadonlySet<Alias> = new Set();

/** SQL text. Only the functions in this file make it, so nothing else can become code. */
export class Sql {
  private constructor(
    private readonly pieces: readonly Piece[],
    /** The aliases that it mentions and does not itself declare. */
    readonly aliases: ReadonlySet<Alias>,
    /** Roughly how long it prints. */
    readonly length: number,
    /** Set if it is nothing but a column. */
    readonly column?: { readonly alias: Alias; readonly name: string },
  ) {}

  private static of(pieces: readonly Piece[]): Sql {
    let aliases = NO_ALIASES;
    let length = 0;
    for (const piece of pieces) {
      length += typeof piece === 'string' || piece instanceof Sql ? piece.length : 8;
      if (piece instanceof Sql && piece.aliases.size > 0)
        aliases = aliases.size === 0 ? piece.aliases : new Set([...aliases, ...piece.aliases]);
    }
    return new Sql(pieces, aliases, length);
  }

  /** An interpolated string becomes a string literal, and a number a numeral. */
  static template(strings: TemplateStringsArray, ...parts: readonly (Sql | string | number | bigint)[]): Sql {
    const pieceOf = (part: (typeof parts)[number]): Piece =>
      part instanceof Sql ? part : typeof part === 'string' ? { text: part } : Sql.numeral(String(part));
    const pieces: Piece[] = [strings[0] ?? ''];
    for (const [index, part] of parts.entries()) pieces.push(pieceOf(part ?? ''), strings[index + 1] ?? '');
    return Sql.of(pieces);
  }

  static join(parts: readonly Sql[], separator: Sql): Sql {
    const pieces: Piece[] = [];
    for (const part of parts) pieces.push(separator, part);
    return Sql.of(pieces.slice(1));
  }

  static identifier(...names: readonly (string | undefined)[]): Sql {
    return Sql.join(
      names.flatMap((name) => (name === undefined ? [] : [Sql.of([{ identifier: name }])])),
      Sql.of(['.']),
    );
  }

  /** A `bound` one goes to the driver as a parameter, where the statement has parameters. */
  static numeral(digits: string, bound = false): Sql {
    if (!/^-?\d+(\.\d+)?(e[-+]?\d+)?$/.test(digits)) throw new Error(`'${digits}' is not a numeral`);
    return Sql.of([bound ? { numeral: digits } : digits.startsWith('-') ? `(${digits})` : digits]);
  }

  static alias(alias: Alias): Sql {
    const isPlain = !alias.isGiven && /^\w*$/.test(alias.name);
    return new Sql(
      [isPlain ? alias.name : { identifier: alias.name }],
      alias.isVariable ? NO_ALIASES : new Set([alias]),
      alias.name.length,
    );
  }

  /** A part of a statement that the application itself is sending, and so is code already. */
  static excerpt(code: string): Sql {
    return Sql.of([code]);
  }

  /** An alias without a name is the table of a constraint or an index, whose columns stand alone. */
  static columnOf(alias: Alias, name: string): Sql {
    const { pieces, aliases, length } = Sql.of([Sql.alias(alias), alias.name ? '.' : '', Sql.identifier(name)]);
    return new Sql(pieces, aliases, length, { alias, name });
  }

  /** The body of a PostgreSQL function, between quotes that it does not contain. */
  static dollarQuoted(body: Sql): Sql {
    const text = body.print('postgres');
    let tag = '$ocl$';
    for (let count = 1; `${text}$`.includes(tag); count++) tag = `$ocl${count}$`;
    return Sql.of([tag, text, tag]);
  }

  /** The same text, as a query that declares these aliases. */
  declaring(declared: readonly Alias[]): Sql {
    return new Sql([this], new Set([...this.aliases].filter((alias) => !declared.includes(alias))), this.length);
  }

  /** With another fragment for each outermost one that `replace` has one for. It forgets what changed queries declare. */
  replacing(replace: (fragment: Sql) => Sql | undefined): Sql {
    const whole = replace(this);
    if (whole) return whole;
    const pieces = this.pieces.map((piece) => (piece instanceof Sql ? piece.replacing(replace) : piece));
    return pieces.every((piece, index) => piece === this.pieces[index]) ? this : Sql.of(pieces);
  }

  /** With `bind`, each value is handed to it, and the placeholder that it gives stands in the text. */
  print(dialect: DialectName, bind?: (value: string) => string): string {
    let text = '';
    for (const piece of this.pieces) {
      if (typeof piece === 'string') text += piece;
      else if (piece instanceof Sql) text += piece.print(dialect, bind);
      else if ('identifier' in piece) text += quoteIdentifier(piece.identifier, dialect);
      else if ('text' in piece) text += bind ? bind(piece.text) : quoteText(piece.text, dialect);
      else text += bind ? bind(piece.numeral) : piece.numeral;
    }
    return text;
  }
}

function quoteIdentifier(name: string, dialect: DialectName): string {
  return dialect === 'mysql' ? `\`${name.replaceAll('`', '``')}\`` : `"${name.replaceAll('"', '""')}"`;
}

const hex = (text: string) =>
  Array.from(new TextEncoder().encode(text), (byte) => byte.toString(16).padStart(2, '0')).join('');

/** What a backslash means depends on a setting in PostgreSQL and in MySQL, so there it is spelled in a way that does not. */
function quoteText(text: string, dialect: DialectName): string {
  const quoted = `'${text.replaceAll("'", "''")}'`;
  const hasControls = /\p{Cc}/u.test(text);
  if (dialect === 'sqlite') return hasControls ? `CAST(X'${hex(text)}' AS TEXT)` : quoted;
  if (dialect === 'duckdb') return hasControls ? `decode(unhex('${hex(text)}'))` : quoted;
  // MariaDB would store a hexadecimal literal in a CHECK as plain text, with its quotes unescaped.
  if (dialect === 'mysql') return /[^ -~]|\\/.test(text) ? `CONVERT(UNHEX('${hex(text)}') USING utf8mb4)` : quoted;
  if (!hasControls && !text.includes('\\')) return quoted;
  return `E${quoted.replace(/[\\\p{Cc}]/gu, (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`)}`;
}

export const sql = Sql.template;
export const identifier = Sql.identifier;
export const list = (parts: readonly Sql[]): Sql => Sql.join(parts, sql`, `);
export const columnOf = Sql.columnOf;
export const NULL = sql`NULL`;
