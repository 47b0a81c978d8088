import { relations } from 'drizzle-orm';
import { date, integer, pgTable, text } from 'drizzle-orm/pg-core';

export const rooms = pgTable('rooms', {
  id: integer().primaryKey(),
  name: text().notNull(),
  beds: integer().notNull(),
});

export const bookings = pgTable('bookings', {
  id: integer().primaryKey().generatedAlwaysAsIdentity(),
  roomId: integer('room_id')
    .notNull()
    .references(() => rooms.id),
  guests: integer().notNull(),
  arrival: date().notNull(),
  departure: date().notNull(),
});

export const bookingsRelations = relations(bookings, ({ one }) => ({
  room: one(rooms, { fields: [bookings.roomId], references: [rooms.id] }),
}));
