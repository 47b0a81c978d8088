import {
  ChildEntity,
  Column,
  CreateDateColumn,
  DataSource,
  DeleteDateColumn,
  Entity,
  JoinColumn,
  JoinTable,
  ManyToMany,
  ManyToOne,
  OneToMany,
  OneToOne,
  PrimaryColumn,
  PrimaryGeneratedColumn,
  TableInheritance,
  VersionColumn,
} from 'typeorm';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { guard, modelOf } from '../../../src/orm/typeorm/index.js';
import { DIALECTS_AT_HAND, scratchDatabase } from '../../databases/index.js';
import { brokenRules, failureOf } from '../contract/context.js';
import { statementsOf } from '../contract/drivers.js';
import { propertyTypesOf } from '../property-types.js';
import { dataSourceAt } from './fixture.js';

/** What the decorators' syntax would do. */
function decorate(target, own: ClassDecorator[], members: Record<string, PropertyDecorator[]>) {
  for (const [name, decorators] of Object.entries(members))
    for (const decorator of decorators) decorator(target.prototype, name);
  for (const decorator of own) decorator(target);
}

class Address {}
class Depot {}
class Bay {}
class Vehicle {}
class Truck extends Vehicle {}
class Tanker extends Truck {}
class Van extends Vehicle {}
class Driver {}

const lowerCase = { to: (text) => text?.toLowerCase(), from: (text) => text };
decorate(Address, [], { city: [Column('varchar')] });
decorate(Depot, [Entity('depots')], {
  id: [PrimaryGeneratedColumn()],
  code: [Column('varchar', { unique: true, transformer: lowerCase })],
  address: [Column(() => Address)],
  notes: [Column('simple-json', { nullable: true })],
  openedAt: [CreateDateColumn()],
  version: [VersionColumn()],
  vehicles: [OneToMany(() => Vehicle, 'depot', { lazy: true })],
});
decorate(Bay, [Entity()], {
  row: [PrimaryColumn('int')],
  number: [PrimaryColumn('int')],
  depot: [ManyToOne(() => Depot), JoinColumn({ name: 'depot_code', referencedColumnName: 'code' })],
});
decorate(Vehicle, [Entity(), TableInheritance({ column: { type: 'varchar', name: 'kind' } })], {
  id: [PrimaryGeneratedColumn()],
  plate: [Column('varchar')],
  retiredAt: [DeleteDateColumn()],
  depot: [ManyToOne(() => Depot, 'vehicles', { nullable: false, lazy: true })],
  bay: [
    ManyToOne(() => Bay),
    JoinColumn([
      { name: 'bay_number', referencedColumnName: 'number' },
      { name: 'bay_row', referencedColumnName: 'row' },
    ]),
  ],
});
decorate(Truck, [ChildEntity()], {
  load: [Column('decimal', { precision: 6, scale: 1 })],
  driver: [OneToOne(() => Driver, 'truck'), JoinColumn()],
});
decorate(Tanker, [ChildEntity('tank')], { cargo: [Column('simple-enum', { enum: ['MILK', 'FUEL'] })] });
decorate(Van, [ChildEntity()], { isElectric: [Column('boolean')] });
decorate(Driver, [Entity()], {
  id: [PrimaryGeneratedColumn()],
  born: [Column('date')],
  truck: [OneToOne(() => Truck, 'driver')],
  depots: [ManyToMany(() => Depot), JoinTable()],
});

const entities = [Depot, Bay, Vehicle, Truck, Tanker, Van, Driver];

const RULES = `
context Depot
  unique Code: code
  unique City: addressCity
  inv Small: vehicles->select(retiredAt = null)->size() <= 2
context Vehicle
  unique Plate: plate where retiredAt = null
  inv OwnBay: bay <> null implies bay.depot = depot
context Tanker
  check Light: cargo = 'FUEL' implies load <= 10
context Driver
  check Adult: born < '2008-01-02'`;

it('wants a data source that has been initialized', async () => {
  const db = new DataSource({ type: 'better-sqlite3', database: ':memory:', entities });
  await expect(guard(db, RULES)).rejects.toThrow('await dataSource.initialize() first');
});

describe.each(['postgres', 'sqlite', 'mysql'].filter((name) => DIALECTS_AT_HAND.includes(name)))(
  'decorated classes on %s',
  (dialect) => {
    let [database, db, guarded, depot] = [];
    const save = (entity, values) => db.manager.save(db.manager.create(entity, values));
    const broken = async (write) => brokenRules(await failureOf(write));
    const newDepot = (code: string) => save(Depot, { code, address: { city: code } });
    beforeAll(async () => {
      database = await scratchDatabase(dialect);
      db = await dataSourceAt(dialect, database.url, { entities, synchronize: true });
      await expect(guard(db, 'context Depot inv: notes <> null')).rejects.toThrow(/notes/);
      guarded = await guard(db, RULES, { onWarning() {} });
      depot = await newDepot('york');
    });
    afterAll(async () => {
      await db.destroy();
      await database.drop();
    });

    it('give the model', () => {
      const { classes, enums } = modelOf(db).toJSON();
      expect(propertyTypesOf(classes)).toEqual({
        Depot:
          'addressCity: String, code: String, id: Integer, notes: Unsupported?, openedAt: DateTime, vehicles: Set(Vehicle), version: Integer',
        Bay: 'depot: Depot?, number: Integer, row: Integer',
        Vehicle: 'bay: Bay?, depot: Depot, id: Integer, plate: String, retiredAt: DateTime?',
        Truck: 'driver: Driver?, load: Decimal(6,1)?',
        Tanker: 'cargo: TankerCargo?',
        Van: 'isElectric: Boolean?',
        Driver: 'born: Date, depots: Set(Depot), id: Integer, truck: Truck?',
      });
      expect(enums).toEqual({ TankerCargo: ['MILK', 'FUEL'] });
      expect(classes).toMatchObject({
        Depot: { table: 'depots' },
        Bay: { id: ['row', 'number'], properties: { depot: { column: 'depot_code', references: 'code' } } },
        Vehicle: { discriminator: 'kind', properties: { bay: { column: ['bay_row', 'bay_number'] } } },
        Tanker: { extends: 'Truck', discriminatorValue: 'tank' },
        Driver: {
          properties: {
            truck: { opposite: 'driver' },
            depots: { through: { table: 'driver_depots_depots', from: 'driverId', to: 'depotsId' } },
          },
        },
      });
    });

    it('are checked across a family, and by subclass', async () => {
      await save(Van, { plate: 'V1', depot });
      expect(await broken(save(Truck, { plate: 'V1', depot }))).toEqual(['Vehicle::Plate']);
      expect(await broken(save(Tanker, { plate: 'T1', depot, cargo: 'FUEL', load: 10.1 }))).toEqual(['Tanker::Light']);
      expect(await db.manager.countBy(Vehicle, { depot: { id: depot.id } })).toBe(1);
    });

    it('are checked through composite keys and keys to other columns', async () => {
      const [own, other] = [await newDepot('hull'), await newDepot('bath')];
      const bay = await save(Bay, { row: 1, number: 2, depot: own });
      await save(Van, { plate: 'V2', depot: own, bay });
      expect(await broken(db.manager.save(Bay, { row: 1, number: 2, depot: other }))).toEqual(['Vehicle::OwnBay']);
    });

    it('are checked when they come back from a soft delete', async () => {
      const depot = await newDepot('ely');
      const van = await save(Van, { plate: 'V3', depot });
      await db.manager.softRemove(van);
      await save(Van, { plate: 'V3', depot });
      expect(await broken(db.manager.restore(Van, van.id))).toEqual(['Vehicle::Plate']);
      expect(await broken(db.manager.recover(van))).toEqual(['Vehicle::Plate']);
    });

    it('are validated as they would be stored', async () => {
      const fields = async (entity, object) => Object.keys((await guarded.validate(entity, object)).fields).sort();
      expect(await fields(Depot, { code: 'YORK', address: { city: 'york' } })).toEqual(['address.city', 'code']);
      expect(await fields(Driver, { born: new Date(2008, 0, 1, 23, 59) })).toEqual([]);
      expect(await fields(Driver, { born: new Date(2008, 0, 2, 0, 1) })).toEqual(['born']);
      const tanker = db.manager.create(Tanker, { plate: 'T2', cargo: 'FUEL', load: 11 });
      tanker.depot = Promise.resolve(depot);
      expect((await guarded.validate(Vehicle, tanker)).violations).toMatchObject([{ rule: 'Tanker::Light' }]);
    });

    it('are validated without loading a lazy relation', async () => {
      const loaded = await db.manager.findOneBy(Depot, { id: depot.id });
      const statements = await statementsOf(dialect, async () =>
        expect((await guarded.validate(Depot, loaded)).ok).toBe(true),
      );
      expect(statements.filter((text) => text.includes('vehicles_plate'))).toEqual([]);
      expect(Object.keys(loaded).filter((key) => key.includes('vehicles'))).toEqual([]);
    });
  },
);
