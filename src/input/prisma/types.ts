import type { PrismaField } from './dmmf.js';

const SCALARS: Readonly<Record<string, string>> = {
  Boolean: 'Boolean',
  Int: 'Integer',
  BigInt: 'Integer',
  Float: 'Real',
  Decimal: 'Decimal',
  String: 'String',
  DateTime: 'DateTime',
};

/** Prisma presents these as strings, numbers or instants, but the database doesn't compare them as such. */
const OPAQUE = new Set(['Time', 'Timetz', 'Money', 'Inet', 'Xml', 'VarBit', 'Oid']);

/** The built-in type that a scalar field has, as model files spell it. */
export function builtInTypeOf({ type, nativeType }: PrismaField): string {
  const [native = '', digits = []] = nativeType ?? [];
  if (OPAQUE.has(native) || (native === 'Bit' && type !== 'Boolean')) return 'Unsupported';
  if (native === 'Date') return 'Date';
  if (native === 'Decimal' && digits.length > 0) return `Decimal(${digits.join(',')})`;
  return (Object.hasOwn(SCALARS, type) && SCALARS[type]) || 'Unsupported';
}
