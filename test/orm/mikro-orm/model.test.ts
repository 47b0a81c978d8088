import { EntitySchema } from '@mikro-orm/core';
import { expect, it, onTestFinished } from 'vitest';
import { guard, modelOf } from '../../../src/orm/mikro-orm/index.js';
import { scratchDatabase } from '../../databases/index.js';
import { brokenRules, failureOf } from '../contract/context.js';
import { id, ormAt } from './fixture.js';

const entities = () =>
  [
    { name: 'Stamped', abstract: true, properties: { id, made: { type: 'Date', onCreate: () => new Date() } } },
    { name: 'Address', embeddable: true, properties: { city: { type: 'string' } } },
    {
      name: 'Keeper',
      extends: 'Stamped',
      properties: {
        home: { kind: 'embedded', entity: 'Address' },
        notes: { type: 'json', nullable: true },
        skills: { type: 'string[]' },
        grade: { enum: true, items: ['junior', 'senior'] },
        badge: { kind: '1:1', entity: 'Badge', mappedBy: 'keeper', nullable: true },
        rounds: { kind: 'm:n', entity: 'Animal', fixedOrder: true },
        shouted: { type: 'string', formula: 'upper(home_city)' },
      },
    },
    {
      name: 'Badge',
      properties: {
        keeper: { kind: '1:1', entity: 'Keeper', primary: true, inversedBy: 'badge' },
        serial: { type: 'bigint' },
      },
    },
    { name: 'Animal', abstract: true, discriminatorColumn: 'species', properties: { id, name: { type: 'string' } } },
    { name: 'Cat', extends: 'Animal', properties: { lives: { type: 'number' }, weight: { type: 'double' } } },
    { name: 'Dog', extends: 'Animal', discriminatorValue: 'canine', properties: { weight: { type: 'double' } } },
  ].map((schema) => new EntitySchema(schema));

async function zoo() {
  const database = await scratchDatabase('postgres');
  const orm = await ormAt('postgres', database.url, { entities: entities() });
  onTestFinished(() => orm.close().then(() => database.drop()));
  await orm.schema.createSchema();
  return orm;
}

it('reads embeddables, inheritance, enums, ordered links and a key that is a reference', async () => {
  const { classes, enums } = modelOf(await zoo()).toJSON();
  const types = Object.entries(classes).map(([name, { properties }]) => [
    name,
    Object.fromEntries(Object.entries(properties).map(([key, property]) => [key, property.type ?? property])),
  ]);
  expect(Object.fromEntries(types)).toEqual({
    Keeper: {
      id: 'Integer',
      made: 'DateTime',
      homeCity: 'String',
      notes: 'Unsupported?',
      skills: 'Sequence(String?)',
      grade: 'KeeperGrade',
      badge: 'Badge?',
      rounds: 'OrderedSet(Animal)',
    },
    Badge: { keeper: 'Keeper', serial: 'Integer' },
    Animal: { id: 'Integer', name: 'String', weight: 'Real?' },
    Cat: { lives: 'Integer' },
    Dog: {},
  });
  expect(enums).toEqual({ KeeperGrade: ['junior', 'senior'] });
  expect(classes.Dog).toMatchObject({ extends: 'Animal', discriminatorValue: 'canine' });
});

it('guards rules over them', async () => {
  const orm = await zoo();
  const text = `context Keeper
    inv CatFirst: rounds->notEmpty() implies rounds->first().oclIsKindOf(Cat)
    unique OneSenior: homeCity where grade = KeeperGrade::senior
    inv Recent: made.year() > 2000`;
  const rules = await guard(orm, text, { onWarning() {} });
  const keeper = (values) => ({ home: { city: 'Oslo' }, skills: [], grade: 'junior', ...values });
  async function save(values, species = []) {
    const em = orm.em.fork();
    const rounds = species.map((name) => em.create(name, { name, lives: 9, weight: 4 }));
    return brokenRules(await failureOf(em.persist(em.create('Keeper', keeper({ ...values, rounds }))).flush()));
  }
  expect(await save({ grade: 'senior' }, ['Cat', 'Dog'])).toEqual([]);
  expect(await save({}, ['Dog', 'Cat'])).toEqual(['Keeper::CatFirst']);
  expect(await save({ grade: 'senior' })).toEqual(['Keeper::OneSenior']);
  const { fields, unchecked } = await rules.validate('Keeper', keeper({ grade: 'senior' }));
  expect([Object.keys(fields), unchecked]).toEqual([['home.city'], ['Keeper::Recent']]);
});

it('refuses flushes without transactions', async () => {
  const orm = await ormAt('sqlite', 'sqlite::memory:', { entities: entities(), disableTransactions: true });
  onTestFinished(() => orm.close());
  await expect(guard(orm, '')).rejects.toThrow("a flush without a transaction can't be undone");
});
