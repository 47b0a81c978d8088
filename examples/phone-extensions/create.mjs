import { readFileSync, rmSync } from 'node:fs';
import Database from 'better-sqlite3';

rmSync('office.db', { force: true });
new Database('office.db').exec(readFileSync(new URL('office.sql', import.meta.url), 'utf8')).close();
console.log('Made office.db, with the duplicate mended.');
