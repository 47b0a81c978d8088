import type { DialectName } from '../../../src/code/dialects.js';
import type { Rows } from './schema.js';

export interface Contest {
  readonly name: string;
  readonly rule: string;
  readonly rows: Rows;
  readonly only?: DialectName;
  /** Transactions that each keep the rule, and all together break it. */
  readonly races: Record<string, readonly string[]>;
  /** Transactions that have no key in common. */
  readonly unrelated?: readonly [string, string];
}

const CATALOGUE = {
  project: "(1, 'a', true), (2, 'b', true), (3, 'c', true)",
  spec: '(1, 1), (2, 1), (3, 2), (4, 3)',
  item: "(1, 1, 'x'), (2, 3, 'y')",
};

const SHOP = {
  customer: '(1, 100), (2, 100)',
  purchase: '(1, 1), (2, 1), (3, 2), (4, 2)',
  product: '(1, 10), (2, 10), (3, 10)',
  line: '(1, 1, 1, 20), (2, 1, 1, 20), (3, 3, 2, 30), (4, 4, 2, 10)',
};

const TAGGED = { ...SHOP, tag: "(1, 'a'), (2, 'b'), (3, 'b'), (4, 'c')", product_tag: '(1, 1)' };

const FOREST = {
  node: '(1, NULL, true), (2, NULL, true), (3, NULL, true), (4, NULL, true), (5, 1, true), (6, 2, true), (7, NULL, false)',
};

const ROOMS = { room: '(1, 1), (2, 1), (3, 2)', booking: '(1, 1, 0, 10), (2, 3, 20, 30)' };

const PEOPLE = { team: "('t'), ('u')", party: "(1, 1, 't'), (2, 2, 'u')", person: '(1, 1), (2, 2)' };

const insert = (table: string, values: string) => `INSERT INTO ${table} VALUES (${values})`;
const update = (table: string, id: number, change: string) => `UPDATE ${table} SET ${change} WHERE id = ${id}`;
const remove = (table: string, id: number) => `DELETE FROM ${table} WHERE id = ${id}`;
const hang = (id: number, parent: number) => update('node', id, `parent_id = ${parent}`);

/** Enough rows for a statement to be treated as a bulk load. */
const many = (table: string, values: (id: number) => string) =>
  insert(table, Array.from({ length: 120 }, (_, index) => values(100 + index)).join('), ('));

export const CONTESTS: readonly Contest[] = [
  {
    name: 'unique across foreign keys',
    rule: 'context Item unique Code: spec.project.name, code',
    rows: CATALOGUE,
    races: {
      'two inserts': [insert('item', "8, 1, 'n'"), insert('item', "9, 2, 'n'")],
      'an insert and a bulk load': [insert('item', "8, 1, '150'"), many('item', (id) => `${id}, 2, '${id}'`)],
      'an insert and an update': [insert('item', "8, 2, 'n'"), update('item', 1, "code = 'n'")],
      'an insert under a row that moves': [insert('item', "8, 3, 'x'"), update('spec', 3, 'project_id = 1')],
      'an insert where a row moves to': [insert('item', "8, 1, 'y'"), update('spec', 3, 'project_id = 1')],
      'both parts of one key': [update('item', 2, "code = 'x'"), update('project', 2, "name = 'a'")],
      'a new path to a row that changes': [
        `${insert('spec', '8, 3')}; ${insert('item', "8, 8, 'x'")}`,
        update('project', 3, "name = 'a'"),
      ],
    },
    unrelated: [insert('item', "8, 1, 'n'"), insert('item', "9, 2, 'm'")],
  },
  {
    name: 'a condition two references away',
    rule: 'context Item inv Live: spec.project.active',
    rows: CATALOGUE,
    races: {
      'an insert': [insert('item', "8, 4, 'n'"), update('project', 3, 'active = false')],
      'a move in the middle': [update('spec', 1, 'project_id = 3'), update('project', 3, 'active = false')],
      'a new row in the middle': [
        `${insert('spec', '8, 3')}; ${insert('item', "8, 8, 'n'")}`,
        update('project', 3, 'active = false'),
      ],
    },
    unrelated: [insert('item', "8, 1, 'n'"), update('project', 3, 'active = false')],
  },
  {
    name: 'at most three children',
    rule: 'context Purchase inv Short: lines->size() <= 3',
    rows: SHOP,
    races: {
      'two inserts': [insert('line', '8, 1, 1, 1'), insert('line', '9, 1, 2, 1')],
      'an insert and a move': [insert('line', '8, 1, 1, 1'), update('line', 3, 'purchase_id = 1')],
      'an insert and a bulk load': [
        insert('line', '8, 1, 1, 1'),
        `${many('purchase', (id) => `${id}, 2`)}; ${many('line', (id) => `${id}, ${id === 150 ? 1 : id}, 2, 1`)}`,
      ],
    },
    unrelated: [insert('line', '8, 1, 1, 1'), insert('line', '9, 2, 1, 1')],
  },
  {
    name: 'no cycles',
    rule: 'context Node inv Acyclic: parent->closure(parent)->excludes(self)',
    rows: FOREST,
    races: {
      'of two': [hang(1, 2), hang(2, 1)],
      'of four, by two writers': [hang(1, 6), hang(2, 5)],
      'of four, by four writers': [hang(1, 2), hang(3, 4), hang(2, 3), hang(4, 1)],
      'through a new row': [`${insert('node', '8, 2, true')}; ${hang(1, 8)}`, hang(2, 5)],
    },
    unrelated: [hang(1, 2), hang(3, 4)],
  },
  {
    name: 'a condition on a closure',
    rule: 'context Node inv Reachable: active implies Set{self}->closure(parent)->forAll(active)',
    rows: FOREST,
    races: {
      'a new leaf': [insert('node', '8, 3, true'), update('node', 3, 'active = false')],
      'a move': [hang(1, 3), update('node', 3, 'active = false')],
    },
  },
  {
    name: 'a limit on a subtree',
    rule: 'context Node inv Small: children->closure(children)->size() <= 2',
    rows: FOREST,
    races: {
      'inserts at two depths': [insert('node', '8, 1, true'), insert('node', '9, 5, true')],
      'an insert under a row that moves': [insert('node', '8, 6, true'), hang(2, 3)],
    },
  },
  {
    name: 'a limit over three tables',
    rule: 'context Customer inv Credit: purchases.lines.amount->sum() <= credit',
    rows: SHOP,
    races: {
      'inserts under two parents': [insert('line', '8, 1, 1, 40'), insert('line', '9, 2, 1, 40')],
      'an insert and a lower limit': [insert('line', '8, 1, 1, 40'), update('customer', 1, 'credit = 50')],
      'an insert under a row that moves': [insert('line', '8, 3, 1, 40'), update('purchase', 3, 'customer_id = 1')],
      'an update under a row that moves': [update('line', 3, 'amount = 70'), update('purchase', 3, 'customer_id = 1')],
      'a move and a lower limit': [update('line', 3, 'purchase_id = 2'), update('customer', 1, 'credit = 50')],
    },
    unrelated: [insert('line', '8, 1, 1, 40'), insert('line', '9, 3, 1, 40')],
  },
  {
    name: 'a path down and up again',
    rule: 'context Purchase inv Cheap: lines.product.price->sum() <= 50',
    rows: SHOP,
    races: {
      'an insert and a price': [insert('line', '8, 1, 3, 1'), update('product', 3, 'price = 40')],
      'a new reference and a price': [update('line', 1, 'product_id = 3'), update('product', 3, 'price = 45')],
      'a move and a price': [update('line', 3, 'purchase_id = 1'), update('product', 2, 'price = 40')],
    },
  },
  {
    name: 'many to many',
    rule: 'context Product distinct Labels: tags by label',
    rows: TAGGED,
    races: {
      'two links': [insert('product_tag', '1, 2'), insert('product_tag', '1, 3')],
      'a link and a change at its far end': [insert('product_tag', '1, 2'), update('tag', 2, "label = 'a'")],
    },
    unrelated: [insert('product_tag', '1, 2'), insert('product_tag', '2, 3')],
  },
  {
    name: 'many to many in the middle of a path',
    rule: "context Purchase inv Allowed: lines.product.tags->forAll(label <> 'b')",
    rows: TAGGED,
    races: {
      'a line and a link': [insert('line', '8, 2, 3, 1'), insert('product_tag', '3, 2')],
      'a new product and a label': [
        `${insert('product', '8, 1')}; ${insert('product_tag', '8, 4')}; ${insert('line', '8, 2, 8, 1')}`,
        update('tag', 4, "label = 'b'"),
      ],
    },
  },
  {
    name: 'no orphans',
    rule: 'context Purchase inv Filled: lines->notEmpty()',
    only: 'postgres',
    rows: { ...SHOP, purchase: '(1, 1), (3, 2), (4, 2)' },
    races: {
      'two deletes': [remove('line', 1), remove('line', 2)],
      'a delete and a move out': [remove('line', 1), update('line', 2, 'purchase_id = 3')],
    },
    unrelated: [remove('line', 1), `${insert('purchase', '8, 1')}; ${insert('line', '8, 8, 1, 1')}`],
  },
  {
    name: 'disjoint',
    rule: 'context Booking disjoint Free: opens .. closes per room.hall',
    rows: ROOMS,
    races: {
      'two inserts': [insert('booking', '8, 1, 40, 50'), insert('booking', '9, 2, 45, 55')],
      'a longer range and a move': [update('booking', 1, 'closes = 25'), update('room', 3, 'hall = 1')],
    },
    unrelated: [insert('booking', '8, 1, 40, 50'), insert('booking', '9, 3, 40, 50')],
  },
  {
    name: 'a join over all instances',
    rule: 'context Item inv NotBanned: not Ban.allInstances()->exists(ban | ban.code = self.code)',
    rows: { ...CATALOGUE, ban: "(1, 'z', 0)" },
    races: {
      'two inserts': [insert('item', "8, 1, 'n'"), insert('ban', "8, 'n', 0")],
      'two updates': [update('item', 1, "code = 'n'"), update('ban', 1, "code = 'n'")],
    },
    unrelated: [insert('item', "8, 1, 'n'"), insert('ban', "8, 'm', 0")],
  },
  {
    name: 'a join of an Integer with a Real',
    rule: 'context Room inv NotBanned: not Ban.allInstances()->exists(ban | ban.size = self.hall)',
    rows: {},
    races: { 'two inserts': [insert('room', '8, 5'), insert('ban', "8, 'n', 5")] },
  },
  {
    name: 'no key',
    rule: 'context Room inv Few: Room.allInstances()->size() <= 4',
    rows: ROOMS,
    races: { 'two inserts': [insert('room', '8, 8'), insert('room', '9, 9')] },
  },
  {
    name: 'a key spread over joined tables',
    rule: 'context Person unique Badge: region, badge',
    rows: PEOPLE,
    races: { 'a part in each table': [update('party', 1, 'region = 2'), update('person', 1, 'badge = 2')] },
  },
  {
    name: 'elements spread over joined tables',
    rule: 'context Team inv Light: members->selectByKind(Person).badge->sum() <= 5',
    rows: PEOPLE,
    races: { 'a move and an update': [update('party', 1, "team_id = 'u'"), update('person', 1, 'badge = 4')] },
  },
];
