import { sql } from '../../code/sql.js';
import type { ColumnType } from '../catalog.js';
import type { Session } from '../session.js';
import { byFirstCell, cellsAt, textRows } from './rows.js';

type Traits = Omit<ColumnType, 'name'>;

const TYPES = sql`
  SELECT t.oid, t.typname, t.typtype, t.typnamespace = 'pg_catalog'::regnamespace, t.typbasetype, t.typtypmod,
    (SELECT e.oid FROM pg_catalog.pg_type e WHERE e.oid = t.typelem AND e.typarray = t.oid)
  FROM pg_catalog.pg_type t WHERE t.typtype IN ('b', 'd', 'e')`;

const LITERALS = sql`SELECT enumtypid, enumlabel FROM pg_catalog.pg_enum ORDER BY enumtypid, enumsortorder`;

const BUILT_IN = new Map<string, Traits>([
  ['bool', { family: 'boolean' }],
  ['int2', { family: 'integer', precision: 5, scale: 0 }],
  ['int4', { family: 'integer', precision: 10, scale: 0 }],
  ['int8', { family: 'integer', precision: 19, scale: 0 }],
  ['float4', { family: 'float' }],
  ['float8', { family: 'double' }],
  ['bpchar', { family: 'textLike', comparesExactly: false }],
  ['name', { family: 'textLike', comparesExactly: false }],
  ['uuid', { family: 'textLike', comparesExactly: true }],
  ['date', { family: 'date' }],
  ['timestamp', { family: 'timestamp' }],
  ['timestamptz', { family: 'zoned' }],
]);

/** The modifier packs a precision and a signed scale of 11 bits. The scale may be below zero or above the precision. */
function numeric(modifier: number): Traits {
  if (modifier < 4) return { family: 'decimal' };
  const [precision, scale] = [(modifier - 4) >> 16, (((modifier - 4) & 0x7ff) ^ 0x400) - 0x400];
  return { family: 'decimal', precision: Math.max(precision - Math.min(scale, 0), scale), scale: Math.max(scale, 0) };
}

export interface TypeUse {
  readonly name: string;
  readonly modifier: number;
  readonly isDeterministic: boolean;
  readonly collation?: string;
}

/** Gives a function that describes a type by its id, looking through domains. */
export async function readPostgresTypes(session: Session): Promise<(id: string, use: TypeUse) => ColumnType> {
  const types = byFirstCell(await textRows(session, TYPES));
  const literals = byFirstCell(await textRows(session, LITERALS));

  function traitsOf(id: string, use: TypeUse): Traits {
    const [[name = '', kind, isBuiltIn, base = '', modifier, element] = []] = types(id);
    if (kind === 'd') return traitsOf(base, { ...use, modifier: Number(modifier) });
    if (kind === 'e') {
      return { family: 'textLike', comparesExactly: true, enumName: name, literals: cellsAt(literals(id), 0) };
    }
    if (element)
      return { family: 'array', element: describe(element, { ...use, name: use.name.replace(/\[\]$/, '') }) };
    if (name === 'citext') return { family: 'textLike', comparesExactly: false };
    if (isBuiltIn !== '1') return { family: 'other' };
    if (name === 'numeric') return numeric(use.modifier);
    if (name !== 'text' && name !== 'varchar') return BUILT_IN.get(name) ?? { family: 'other' };
    return { family: 'text', comparesExactly: use.isDeterministic, collation: use.collation };
  }

  const describe = (id: string, use: TypeUse): ColumnType => ({ name: use.name, ...traitsOf(id, use) });
  return describe;
}
