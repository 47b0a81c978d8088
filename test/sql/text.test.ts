import { expect, test } from 'vitest';
import { DIALECTS } from '../../src/code/dialects.js';
import { violationQueries } from '../../src/sql/statements.js';
import { programOf } from './asking.js';

const model = {
  classes: {
    Team: { properties: { id: 'Integer', budget: 'Decimal(10,2)' } },
    Person: {
      properties: {
        id: 'Integer',
        name: 'String',
        age: 'Integer',
        height: 'Integer?',
        pay: 'Decimal(10,2)',
        team: { type: 'Team', opposite: 'members' },
        boss: 'Person?',
      },
    },
  },
};

const RULES = [
  'Person inv: age >= 18',
  'Person check: height > 0',
  'Person inv: height > 0',
  'Person inv: height <> null implies height > age',
  'Person inv: Set{1, 2, 3}->includes(age)',
  'Person inv: boss <> null implies boss.pay >= pay',
  'Person unique: team, name',
  'Person inv: boss->closure(boss)->excludes(self)',
  'Team inv: members->notEmpty()',
  'Team inv: members->forAll(age >= 18)',
  'Team inv: members.pay->sum() <= budget',
  'Team inv: members->forAll(a, b | a <> b implies a.name <> b.name)',
];

const queriesFor = (text, dialect) =>
  violationQueries(programOf(model, text).rules, { dialect }).flatMap(({ queries }) => queries);

test.for(DIALECTS)('the SQL for %s is what a person would write', async (dialect) => {
  const script = RULES.map((rule) => `-- ${rule}\n${queriesFor(`context ${rule}`, dialect).join(';\n')};\n`);
  await expect(script.join('\n')).toMatchFileSnapshot(`snapshots/${dialect}.sql`);
});

test.for([
  [
    'postgres',
    'members->iterate(p; n : Integer = 0 | n + p.age) > 0',
    /3:3: .*Team::Hard: PostgreSQL can't do 'iterate'/,
  ],
  ['sqlite', "members->forAll(\n name.matches('a+'))", /4:2: .*Team::Hard: SQLite can't do 'matches'/],
  ['mysql', "members->forAll(\n name.matches('(a+)+'))", /4:2: .*Team::Hard: MySQL.* can't do 'matches'.*nested/],
  ['postgres', 'members->forAll(\n name.characters()->notEmpty())', /4:2: .*Team::Hard: .*'characters'/],
])('%s refuses %s by rule, construct and position', ([dialect, body, message]) => {
  expect(() => queriesFor(`context Team inv Easy: budget > 0\ninv Hard:\n  ${body}`, dialect)).toThrow(message);
});
