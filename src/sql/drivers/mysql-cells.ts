import type { Cell } from '../session.js';

export interface MysqlField {
  readonly columnType: number;
  readonly characterSet: number;
}

const BINARY_CHARACTER_SET = 63;
const BIT = 16;
const TIMESTAMP_TYPES = new Set([7, 12]);
/** VARCHAR, the four BLOBs, VAR_STRING, STRING and GEOMETRY. Numbers and dates are called binary too, but come as text. */
const STRING_TYPES = new Set([15, 249, 250, 251, 252, 253, 254, 255]);

/** How to read the bytes that the server sends for a column. */
export function cellReader({ columnType, characterSet }: MysqlField): (bytes: Buffer) => Cell {
  if (columnType === BIT) return (bytes) => BigInt(`0x0${bytes.toString('hex')}`).toString();
  if (TIMESTAMP_TYPES.has(columnType)) return (bytes) => bytes.toString().replace(' ', 'T');
  if (characterSet === BINARY_CHARACTER_SET && STRING_TYPES.has(columnType)) return (bytes) => bytes.toString('hex');
  return (bytes) => bytes.toString();
}
