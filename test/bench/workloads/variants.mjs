import * as hand from './by-hand.mjs';
import {
  BOOKS,
  books,
  isBad,
  items,
  itemsModel,
  orders,
  ordersModel,
  PEOPLE,
  parsed,
  people,
  scatter,
  times,
  uuid,
} from './data.mjs';
import { ADULT, PRICED, TOTAL, UNIQUE, validateEach } from './main.mjs';

const variant = (name, model, rules, data, loop, more) => ({
  name,
  sizes: [1e5],
  model,
  rules,
  data,
  hand: loop,
  ...more,
});

const lineVariant = (name, model, data, loop = hand.pricedLines) =>
  variant(`forAll, ${name}`, ordersModel('Integer', model), PRICED, data, loop);

const TWO_ENDS = { lines: { type: 'Set(Line)', opposite: 'order' }, id: { id: 'Integer', order: 'Order' } };
const plainOrders = (options) => (count) => orders(count, 1, options);
const withOwner = { linesOf: (lines, order) => lines.map((line) => ({ ...line, order })) };

function linesListed(count, options, linesOf = (lines) => lines) {
  const { Order } = orders(count, 1, options);
  const Line = Order.flatMap(({ lines }) => lines);
  return { Order: Order.map(({ id, total, lines }) => ({ id, total, lines: linesOf(lines) })), Line };
}

function pricedLinesById({ Order, Line }) {
  const byId = hand.mapById(Line);
  const isPriced = (line) => line.quantity > 0 && line.price > 0;
  return hand.failing(Order, ({ lines }) => lines.every((id) => isPriced(byId.get(id))));
}

function pricedLinesByOwner({ Line }) {
  const ids = new Set();
  for (const line of Line) if (!(line.quantity > 0 && line.price > 0)) ids.add(line.order);
  return [...ids];
}

function codesPerProjectById({ Item, Spec }) {
  const specs = hand.mapById(Spec);
  return hand.uniquePairs(
    Item,
    (item) => specs.get(item.spec).project,
    (item) => item.code,
  );
}

function codesOnce({ Item }) {
  const counts = new Map();
  for (const { code } of Item) counts.set(code, (counts.get(code) ?? 0) + 1);
  return hand.failing(Item, ({ code }) => counts.get(code) === 1);
}

const withOwnCodes = (count) => ({
  Item: parsed(items(count).Item.map((item, index) => ({ ...item, code: `C-${isBad(index) ? index - 1 : index}` }))),
});

const bookingsModel = (time) => ({
  classes: { Booking: { properties: { id: 'Integer', room: 'Integer', starts: time, ends: time } } },
});

/** Fifty bookings a room, in no order. A bad one ends at `badEnd` days after its start. */
function bookings(count, write, badEnd) {
  const day = (number) => new Date(Date.UTC(2024, 0, 1 + number));
  const Booking = times(count, (index) => {
    const start = ((index * 7) % 50) * 3;
    const end = start + (isBad(index) ? badEnd : 2);
    return { id: index + 1, room: Math.floor(index / 50), starts: write(day(start)), ends: write(day(end)) };
  });
  return write === asDate ? { Booking } : parsed({ Booking });
}

const asDate = (date) => date;
const asDayText = (date) => date.toISOString().slice(0, 10);
const asInstantText = (date) => date.toISOString();

const datesInOrder = (name, type, write, holds) =>
  variant(
    name,
    bookingsModel(type),
    'context Booking inv: starts < ends',
    (count) => bookings(count, write, -1),
    ({ Booking }) => hand.failing(Booking, holds),
  );

function overlaps({ Booking }) {
  const rooms = new Map();
  for (const booking of Booking)
    if (rooms.get(booking.room)?.push(booking) === undefined) rooms.set(booking.room, [booking]);
  const ids = new Set();
  for (const room of rooms.values()) {
    room.sort((a, b) => a.starts.getTime() - b.starts.getTime());
    let furthest = room[0];
    for (let i = 1; i < room.length; i++) {
      if (room[i].starts.getTime() < furthest.ends.getTime()) ids.add(room[i].id).add(furthest.id);
      if (room[i].ends.getTime() > furthest.ends.getTime()) furthest = room[i];
    }
  }
  return [...ids];
}

const onPeople = (name, rules, holds, fails) =>
  variant(
    name,
    PEOPLE,
    rules,
    (count) => people(count, fails),
    ({ Person }) => hand.failing(Person, holds),
    { sizes: [1e6] },
  );

const isAdult = ({ age, name }) => age >= 18 && age <= 130 && name !== '';
const NAME = /^[A-Z][a-z]+ [0-9]+$/;

/** A hundred saves, every tenth of which repeats a key. */
const candidates = ({ Item }) =>
  times(100, (index) => ({
    ...Item[scatter(index, Item.length)],
    id: -index - 1,
    ...(index % 10 > 0 && { code: 'new' }),
  }));

export const workloads = [
  onPeople('scalar, 1% fail', ADULT, isAdult, (index) => index % 100 === 0),
  onPeople('scalar, half fail', ADULT, isAdult, (index) => index % 2 === 0),
  onPeople(
    'let and def',
    'context Person def: months: Integer = age * 12 inv: let least = 216 in months >= least and months - least < 1400',
    ({ age }) => age * 12 >= 216 && age * 12 - 216 < 1400,
  ),
  onPeople(
    'string size',
    'context Person inv: name.size() >= 2 and name.size() <= 40 and age >= 18',
    ({ name, age }) => name.length >= 2 && name.length <= 40 && age >= 18,
  ),
  onPeople(
    'matches',
    "context Person inv: name.matches('[A-Z][a-z]+ [0-9]+') and age >= 18",
    ({ name, age }) => NAME.test(name) && age >= 18,
  ),
  variant(
    'enum',
    itemsModel(),
    "context Item inv: status = Status::DRAFT implies code <> 'C-5'",
    items,
    ({ Item }) => hand.failing(Item, ({ status, code }) => status !== 'DRAFT' || code !== 'C-5'),
    { sizes: [1e6] },
  ),
  datesInOrder('Date as text', 'Date', asDayText, ({ starts, ends }) => starts < ends),
  datesInOrder('Date as Date', 'Date', asDate, ({ starts, ends }) => starts.getTime() < ends.getTime()),
  datesInOrder(
    'DateTime as text',
    'DateTime',
    asInstantText,
    ({ starts, ends }) => Date.parse(starts) < Date.parse(ends),
  ),
  datesInOrder('DateTime as Date', 'DateTime', asDate, ({ starts, ends }) => starts.getTime() < ends.getTime()),
  lineVariant('Sequence', { lines: 'Sequence(Line)' }, plainOrders()),
  lineVariant('no ids', { id: {} }, plainOrders({ idOf: () => undefined })),
  lineVariant('UUID ids', { id: { id: 'String' } }, plainOrders({ idOf: uuid })),
  lineVariant('lines listed too', {}, linesListed),
  lineVariant(
    'lines by id',
    {},
    (count) => linesListed(count, {}, (lines) => lines.map(({ id }) => id)),
    pricedLinesById,
  ),
  lineVariant('both ends given', TWO_ENDS, (count) => linesListed(count, withOwner)),
  lineVariant(
    'other end given',
    TWO_ENDS,
    (count) => linesListed(count, withOwner, () => undefined),
    pricedLinesByOwner,
  ),
  variant(
    'sum, decimals as text',
    ordersModel('Decimal(10,2)'),
    TOTAL,
    (count) =>
      orders(count, 100, { linesOf: (lines) => lines.map((line) => ({ ...line, price: line.price.toFixed(2) })) }),
    hand.totalsInCents,
  ),
  variant('distinct clause', BOOKS, 'context Book distinct: chapters by name', books, hand.distinctChapters),
  variant(
    'names as pairwise forAll',
    BOOKS,
    'context Book inv: chapters->forAll(a, b | a <> b implies a.name <> b.name)',
    books,
    hand.distinctChapters,
  ),
  variant(
    'unique, specs not listed',
    itemsModel(),
    UNIQUE,
    (count) => ({ Item: items(count).Item }),
    hand.codesPerProject,
  ),
  variant('unique, specs by id', itemsModel(), UNIQUE, (count) => items(count, { byId: true }), codesPerProjectById),
  variant(
    'unique, specs by UUID',
    itemsModel('String'),
    UNIQUE,
    (count) => items(count, { byId: true, idOf: uuid }),
    codesPerProjectById,
  ),
  variant(
    'unique, where and toLowerCase',
    itemsModel(),
    'context Item unique: spec.project, code.toLowerCase() where status = Status::SENT',
    items,
    ({ Item }) =>
      hand.uniquePairs(
        Item,
        (item) => (item.status === 'SENT' ? item.spec.project : undefined),
        (item) => item.code.toLowerCase(),
      ),
  ),
  variant(
    'allInstances join',
    itemsModel(),
    'context Item inv: Item.allInstances()->select(o | o.code = self.code)->size() < 2 or id < 0',
    withOwnCodes,
    codesOnce,
  ),
  variant(
    'disjoint',
    bookingsModel('DateTime'),
    'context Booking disjoint: starts .. ends per room',
    (count) => bookings(count, asDate, 4),
    overlaps,
  ),
  variant('validate with options', PEOPLE, ADULT, people, ({ Person }) => hand.failing(Person, hand.isValidPerson), {
    run: (rules, { Person }) => validateEach(rules, 'Person', Person, {}),
  }),
  variant('validate an order', ordersModel('Decimal(10,2)'), TOTAL, (count) => orders(count, 100), hand.totalsInCents, {
    run: (rules, { Order }) => validateEach(rules, 'Order', Order),
  }),
  variant(
    'validate 100 among',
    itemsModel(),
    UNIQUE,
    items,
    (data) =>
      hand.failing(
        candidates(data),
        ({ id, code, spec }) =>
          !data.Item.some((other) => other.code === code && other.spec.project === spec.project && other.id !== id),
      ),
    { sizes: [1e4], run: (rules, data) => validateEach(rules, 'Item', candidates(data), { among: data }) },
  ),
];
