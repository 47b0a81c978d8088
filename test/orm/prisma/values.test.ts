import { PrismaBetterSqlite3 } from '@prisma/adapter-better-sqlite3';
import { expect, onTestFinished, test } from 'vitest';
import { guard } from '../../../src/orm/prisma/index.js';
import { scratchDatabase } from '../../databases/index.js';
import { brokenRules, failureOf } from '../contract/context.js';
import { clientFor } from './generate.js';

const client = clientFor('values.prisma');

const RULES = `
  context Booking
    check Ordered: starts < ends
    disjoint Free: starts .. ends per room
  context Room
    inv Used: bookings->notEmpty()`;

const at = (hour: number) => new Date(Date.UTC(2030, 0, 1, hour));

const BIG = 2n ** 60n + 1n;

test.each(['iso8601', 'unixepoch-ms'])('values on SQLite, with times as %s', async (timestampFormat) => {
  const { schema, PrismaClient } = await client();
  const database = await scratchDatabase('sqlite');
  onTestFinished(() => database.drop());
  await database.execute(`CREATE TABLE Room (id TEXT PRIMARY KEY);
    CREATE TABLE Booking (
      id BIGINT PRIMARY KEY, roomId TEXT NOT NULL REFERENCES Room (id) ON DELETE CASCADE,
      starts DATETIME NOT NULL, ends DATETIME NOT NULL, key BLOB, note TEXT)`);
  const factory = new PrismaBetterSqlite3({ url: database.url.replace('sqlite:', 'file:') }, { timestampFormat });
  const { adapter, validate } = await guard(factory, RULES, { schema, onWarning() {} });
  const prisma = new PrismaClient({ adapter, transactionOptions: { maxWait: 60_000, timeout: 60_000 } });
  onTestFinished(() => prisma.$disconnect());
  const broken = (write) => failureOf(write).then(brokenRules);

  const first = { id: BIG, starts: at(1), ends: at(3), key: new Uint8Array([0, 255]), note: '05' };
  const data = { bookings: { create: [first] } };
  expect(await validate('Room', data)).toMatchObject({ ok: true, unchecked: [] });
  const { id: roomId } = await prisma.room.create({ data });

  const second = (starts: number, ends: number) => ({ id: BIG + 1n, roomId, starts: at(starts), ends: at(ends) });
  expect((await validate('Booking', second(2, 4))).violations[0].rule).toBe('Booking::Free');
  expect(await broken(prisma.booking.create({ data: second(2, 4) }))).toEqual(['Booking::Free']);
  expect(await broken(prisma.booking.create({ data: second(4, 4) }))).toEqual(['Booking::Ordered']);

  // The guard has to find these rows before they go, with the statement's own values.
  for (const where of [{ id: BIG }, { starts: at(1) }, { key: first.key }, { note: '05' }])
    expect(await broken(prisma.booking.deleteMany({ where }))).toEqual(['Room::Used']);

  await prisma.booking.create({ data: second(3, 4) });
  expect(await prisma.booking.deleteMany({ where: { starts: at(1) } })).toEqual({ count: 1 });
});
