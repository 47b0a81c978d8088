import { EntitySchema } from 'typeorm';
import { expect, it, onTestFinished, vi } from 'vitest';
import { guard } from '../../../src/orm/typeorm/index.js';
import { scratchDatabase } from '../../databases/index.js';
import { dataSourceAt, id } from './fixture.js';

it('refuses rules that would misread local time, and validates the others by the same clock', async () => {
  vi.stubEnv('TZ', 'Asia/Tokyo');
  const database = await scratchDatabase('postgres');
  const columns = { id, starts: { type: Date }, ends: { type: Date }, booked: { type: 'timestamptz' } };
  const db = await dataSourceAt('postgres', database.url, {
    entities: [new EntitySchema({ name: 'Shift', columns })],
    synchronize: true,
  });
  onTestFinished(() =>
    db
      .destroy()
      .then(() => database.drop())
      .then(() => void vi.unstubAllEnvs()),
  );
  for (const body of ['starts <= DateTime.now()', 'booked < starts', "ends < '2030-01-01'", 'starts.day() = 1'])
    await expect(guard(db, `context Shift check: ${body}`), body).rejects.toThrow('the ORM writes local time');
  await expect(guard(db, 'rules.ocl')).rejects.toThrow('not the name of their file');

  const text = 'context Shift check: starts < ends disjoint Alone: starts .. ends check: booked < DateTime.now()';
  const rules = await guard(db, text, { onWarning() {} });
  const shift = (hour) => ({
    starts: new Date(2024, 0, 1, hour),
    ends: new Date(2024, 0, 1, hour + 2),
    booked: new Date(0),
  });
  await db.manager.save('Shift', shift(10));
  expect([(await rules.validate('Shift', shift(11))).ok, (await rules.validate('Shift', shift(19))).ok]).toEqual([
    false,
    true,
  ]);
  await expect(db.manager.save('Shift', shift(11))).rejects.toThrow('Shift::Alone');
});
