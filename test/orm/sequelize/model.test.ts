import { DataTypes } from 'sequelize';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { guard, modelOf } from '../../../src/orm/sequelize/index.js';
import { scratchDatabase } from '../../databases/index.js';
import { brokenRules, failureOf } from '../contract/context.js';
import { propertyTypesOf } from '../property-types.js';
import { required, sequelizeAt } from './fixture.js';

const RULES = `
context Member
  unique Email: email where deletedAt = null
  inv Adult: Card <> null implies born < '2008-01-01'
context Club
  inv Led: Members->notEmpty() implies Seats->exists(role = 'CHAIR')
  distinct Topics: Topics by name`;

describe('models of Sequelize', () => {
  let [database, sequelize, guarded, Member, Club] = [];
  const broken = async (write) => brokenRules(await failureOf(write));
  beforeAll(async () => {
    database = await scratchDatabase('postgres');
    await database.execute('CREATE SCHEMA clubs');
    sequelize = sequelizeAt(database.url, { define: { schema: 'clubs' } });
    Member = sequelize.define(
      'Member',
      {
        id: { type: DataTypes.UUID, primaryKey: true, defaultValue: DataTypes.UUIDV4 },
        email: required(DataTypes.STRING, {
          field: 'mail',
          set(text) {
            this.setDataValue('email', text.toLowerCase());
          },
        }),
        born: DataTypes.DATEONLY,
        scores: DataTypes.ARRAY(DataTypes.DECIMAL(4, 1)),
        settings: DataTypes.JSONB,
        greeting: DataTypes.VIRTUAL,
      },
      { paranoid: true },
    );
    const plain = { timestamps: false };
    Club = sequelize.define('Club', { code: { type: DataTypes.TEXT, unique: true } }, plain);
    const Seat = sequelize.define('Seat', { role: DataTypes.ENUM('CHAIR', 'PLAIN') }, plain);
    const Card = sequelize.define('Card', { credit: DataTypes.DOUBLE }, plain);
    const Topic = sequelize.define('Topic', { name: DataTypes.STRING }, plain);
    Member.hasOne(Card);
    Member.belongsToMany(Club, { through: Seat });
    Club.belongsToMany(Member, { through: Seat });
    Club.hasMany(Seat);
    Club.hasMany(Seat, { as: 'chairs', scope: { role: 'CHAIR' } });
    Club.belongsToMany(Topic, { through: 'ClubTopics' });
    Card.belongsTo(Club, { foreignKey: 'clubCode', targetKey: 'code' });
    await sequelize.sync();
    await expect(guard(sequelize, 'context Club inv: chairs->notEmpty()')).rejects.toThrow(/chairs/);
    guarded = await guard(sequelize, RULES, { onWarning() {} });
  });
  afterAll(async () => {
    await sequelize.close();
    await database.drop();
  });

  it('give the model', () => {
    const { classes, enums } = modelOf(sequelize).toJSON();
    expect(propertyTypesOf(classes)).toEqual({
      Member:
        'Card: Card?, Clubs: Set(Club), Seats: Set(Seat), born: Date?, createdAt: DateTime, deletedAt: DateTime?, email: String, id: String, scores: Sequence(Decimal(4,1)?), settings: Unsupported?, updatedAt: DateTime',
      Club: 'Members: Set(Member), Seats: Set(Seat), Topics: Set(Topic), code: String?, id: Integer',
      Seat: 'ClubId: Integer, MemberId: String, club: Club, member: Member, role: SeatRole?',
      Card: 'Club: Club?, MemberId: String?, clubCode: String?, credit: Real?, id: Integer, member: Member?',
      Topic: 'id: Integer, name: String?',
    });
    expect(enums).toEqual({ SeatRole: ['CHAIR', 'PLAIN'] });
    expect(classes).toMatchObject({
      Member: { table: 'Members', properties: { email: { column: 'mail' }, Clubs: { opposite: 'Members' } } },
      Club: { table: 'Clubs', schema: 'clubs' },
      Seat: { id: ['MemberId', 'ClubId'] },
      Card: { properties: { Club: { column: 'clubCode', references: 'code' } } },
    });
  });

  it('are checked through a link model and a hasOne', async () => {
    const [club, member] = [await Club.create(), await Member.create({ email: 'a@example.org', born: '2010-05-05' })];
    expect(await broken(club.addMember(member, { through: { role: 'PLAIN' } }))).toEqual(['Club::Led']);
    await club.addMember(member, { through: { role: 'CHAIR' } });
    expect(await broken(member.createCard())).toEqual(['Member::Adult']);
    expect([await club.countMembers(), await member.getCard()]).toEqual([1, null]);
  });

  it('are checked when a paranoid one is restored', async () => {
    const email = 'b@example.org';
    const member = await Member.create({ email });
    await member.destroy();
    await Member.create({ email });
    expect(await broken(member.restore())).toEqual(['Member::Email']);
    expect(await broken(Member.restore({ where: { email } }))).toEqual(['Member::Email']);
    expect(await Member.count({ where: { email } })).toBe(1);
  });

  it('are validated with their setters and defaults, as values or as instances', async () => {
    const fields = async (object) => Object.keys((await guarded.validate('Member', object)).fields);
    const member = await Member.create({ email: 'c@example.org' });
    expect(await fields({ email: 'd@example.org' })).toEqual([]);
    expect(await fields({ email: 'C@example.org' })).toContain('email');
    expect(await fields(Member.build({ email: 'C@example.org' }))).toContain('email');
    expect(await fields(member.set({ born: '2000-01-01' }))).toEqual([]);
  });

  it('are refused with a search path for each statement', async () => {
    const other = sequelizeAt(database.url, { dialectOptions: { prependSearchPath: true } });
    other.define('Topic', {});
    await expect(guard(other, '')).rejects.toThrow(/prependSearchPath.*enforce/s);
  });
});
