import { readFileSync } from 'node:fs';
import { ValidationError } from 'ocl-check';
import { guard } from 'ocl-check/typeorm';
import { DataSource, EntitySchema } from 'typeorm';

const id = { type: Number, primary: true, generated: true };

const Spec = new EntitySchema({
  name: 'Spec',
  columns: { id, title: { type: String }, project: { type: String } },
  relations: { items: { type: 'one-to-many', target: 'Item', inverseSide: 'spec', cascade: true } },
  indices: [{ columns: ['project'] }],
});

const Item = new EntitySchema({
  name: 'Item',
  columns: { id, code: { type: String } },
  relations: { spec: { type: 'many-to-one', target: 'Spec', inverseSide: 'items', nullable: false } },
  indices: [{ columns: ['code'] }, { columns: ['spec'] }],
});

const dataSource = new DataSource({
  type: 'better-sqlite3',
  database: ':memory:',
  entities: [Spec, Item],
  synchronize: true,
});
await dataSource.initialize();
const rules = await guard(dataSource, readFileSync(new URL('rules.ocl', import.meta.url), 'utf8'));

async function save(title, codes) {
  try {
    await dataSource.manager.save(Spec, { title, project: 'Bridge', items: codes.map((code) => ({ code })) });
    console.log(`Accepted: ${title}, with ${codes.join(' and ')}`);
  } catch (error) {
    if (!(error instanceof ValidationError)) throw error;
    const [{ rule, message }] = error.violations;
    console.log(`Refused: ${title}, with ${codes.join(' and ')}\n  ${rule}: ${message}`);
  }
}

await save('Deck', ['A-1', 'A-2']);
await save('Railing', ['B-1', 'A-2']);
console.log(`Stored: ${await dataSource.manager.count(Spec)} spec, ${await dataSource.manager.count(Item)} items`);

const { fields } = await rules.validate(Item, { spec: { id: 1 }, code: 'A-1' });
console.log(`A form would show at the field code: ${fields.code[0].message}`);
await dataSource.destroy();
