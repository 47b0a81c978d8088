import { expect, test } from 'vitest';
import { compile, defineModel } from '../../src/index.js';
import { placesRead } from '../../src/plan/impact.js';
import { wayBack } from '../../src/plan/way-back.js';
import { CompiledRules } from '../../src/rules/rule-set.js';
import { reference } from '../../src/typecheck/build.js';

const model = defineModel({
  classes: {
    Team: { properties: { id: 'Integer', league: 'String', quota: 'Integer' } },
    Player: {
      properties: {
        id: 'Integer',
        team: { type: 'Team', opposite: 'players' },
        mentor: 'Player?',
        nick: 'String',
        shirt: 'Integer',
      },
    },
  },
});

function analysed(body) {
  const helpers = 'context Team def: crowded : Boolean = players->size() > quota';
  const [rule] = CompiledRules.of(compile(model, `${helpers} inv: ${body}`)).program.rules;
  return { rule, root: placesRead(rule.context, [rule.self], [rule.body], 'stays true') };
}

function routeTo({ from, modelClass }) {
  if (!from) return 'self';
  const { kind, property, key, probe } = from.step;
  if (kind === 'any') return `any ${modelClass.name}`;
  const step = kind === 'join' ? `(${key.name} = ${probe.name})` : property.name + (kind === 'closure' ? '*' : '');
  return `${routeTo(from.parent)}.${step}`;
}

const described = (place) => `${routeTo(place)}: ${[...place.reads].map(({ name }) => name).sort()}`;

test.for([
  ['quota > 0', ['self: quota']],
  ['players->forAll(shirt < self.quota)', ['self: players,quota', 'self.players: shirt']],
  ['not crowded', ['self: players,quota', 'self.players: ']],
  ['let all = players in all.shirt->sum() < 9 and all->isUnique(nick)', ['self: players', 'self.players: nick,shirt']],
  [
    'players->closure(mentor)->forAll(shirt > 0)',
    ['self: players', 'self.players: ', 'self.players.mentor*: mentor,shirt', 'self.players.mentor*.mentor: '],
  ],
  ['Player.allInstances()->exists(each | each.nick = league)', ['self: league', 'self.(nick = league): nick']],
  [
    'Player.allInstances()->exists(each | each.team = self)',
    ['self: ', 'self.team reversed: team', 'self.team reversed.team: '],
  ],
  ['Player.allInstances()->exists(each | each.shirt > quota)', ['self: quota', 'any Player: shirt']],
  ['Player.allInstances()->exists(each | each.nick = league or quota = 0)', ['self: league,quota', 'any Player: nick']],
])('what %s reads', ([body, places]) => {
  expect(analysed(body).root.all.map(described)).toEqual(places);
});

test.for([
  ['players->size() <= 3', false],
  ['3 > players->select(shirt > 0)->size()', false],
  ['players->forAll(shirt > 0)', false],
  ['players->isUnique(shirt)', false],
  ['not players->exists(shirt = 0)', false],
  ['players->notEmpty() implies quota > 0', false],
  ['not crowded', false],
  ['crowded', true],
  ['players->notEmpty()', true],
  ['players->size() <> 3', true],
  ['players.shirt->sum() <= 3', true],
  ['players->isEmpty() implies quota > 0', true],
  ['players->isEmpty() xor quota > 0', true],
  ['players->forAll(shirt <= self.players->size())', true],
])('whether losing a player can break %s: %s', ([body, matters]) => {
  expect(analysed(body).root.children[0].removalMatters).toBe(matters);
});

test('the way back leads through each place to self, unless any object may be affected', () => {
  const routesBack = (body) => {
    const { rule, root } = analysed(body);
    const place = root.all.at(-1);
    const changed = reference({ name: 'changed', type: { kind: 'class', class: place.modelClass } }, rule.span);
    return wayBack(place, changed)?.map((stage) => routeTo(stage.place));
  };
  expect(routesBack('players->forAll(mentor?.shirt <> 1)')).toEqual(['self.players.mentor', 'self.players', 'self']);
  expect(routesBack('Player.allInstances()->exists(shirt > self.quota)')).toBeUndefined();
});
