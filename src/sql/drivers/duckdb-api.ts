// The part of @duckdb/node-api that is used, and its values as cells.
import type { Cell } from '../session.js';

export interface DuckdbConnection {
  run(text: string): Promise<{ yieldRows(): AsyncIterable<unknown[][]> }>;
  interrupt(): void;
  closeSync(): void;
}

export interface DuckdbInstance {
  connect(): Promise<DuckdbConnection>;
  closeSync(): void;
}

export interface DuckdbDriver {
  readonly DuckDBInstance: { create(path: string, settings: Record<string, string>): Promise<DuckdbInstance> };
}

export function cellOf(value: unknown): Cell {
  if (value === null || typeof value === 'string') return value;
  if (typeof value === 'boolean') return value ? '1' : '0';
  if (typeof value !== 'object') return String(value);
  if ('bytes' in value && value.bytes instanceof Uint8Array) return Buffer.from(value.bytes).toString('hex');
  return String(value).replace(/^(\d{4}-\d\d-\d\d) (?=\d)/, '$1T');
}
