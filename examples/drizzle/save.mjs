import { readFileSync } from 'node:fs';
import { eq } from 'drizzle-orm';
import { drizzle } from 'drizzle-orm/node-postgres';
import { ValidationError } from 'ocl-check';
import { guard } from 'ocl-check/drizzle';
import { startServer } from '../postgres-server.mjs';
import * as schema from './schema.mjs';

const { rooms, bookings } = schema;

// In a project, drizzle-kit makes these.
const TABLES = `
  CREATE TABLE rooms (id integer PRIMARY KEY, name text NOT NULL, beds integer NOT NULL);
  CREATE TABLE bookings (
    id integer PRIMARY KEY GENERATED ALWAYS AS IDENTITY, room_id integer NOT NULL REFERENCES rooms,
    guests integer NOT NULL, arrival date NOT NULL, departure date NOT NULL);
  CREATE INDEX ON bookings (room_id);
  INSERT INTO rooms VALUES (1, 'Garden', 2)`;

async function attempt(title, save) {
  try {
    await save;
    console.log(`${title}: accepted`);
  } catch (error) {
    if (!(error instanceof ValidationError)) throw error;
    console.log(`${title}: refused by ${error.violations[0].rule}: ${error.violations[0].message}`);
  }
}

const server = await startServer();
const db = drizzle(server.url, { schema });
try {
  await db.execute(TABLES);
  await guard(db, readFileSync(new URL('rules.ocl', import.meta.url), 'utf8'));

  const book = (arrival, departure) => db.insert(bookings).values({ roomId: 1, guests: 2, arrival, departure });
  await attempt('1 to 4 May', book('2030-05-01', '2030-05-04'));
  await attempt('3 to 6 May', book('2030-05-03', '2030-05-06'));
  await attempt('Taking a bed out', db.update(rooms).set({ beds: 1 }).where(eq(rooms.id, 1)));
} finally {
  // The pool's connections may still be closing when the server stops.
  await db.$client.on('error', () => {}).end();
  await server.stop();
}
