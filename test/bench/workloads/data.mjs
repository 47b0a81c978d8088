export const times = (count, make) => Array.from({ length: count }, (_, index) => make(index));

/** One object in a thousand is made to break the rule. */
export const isBad = (index) => index % 1000 === 999;

/** A fixed number that looks random. */
export function scatter(index, below) {
  const mixed = Math.imul(index ^ (index >>> 15), 0x2c1b3c6d);
  return (Math.imul(mixed ^ (mixed >>> 12), 0x297a2d39) >>> 4) % below;
}

const hex = (number) => number.toString(16).padStart(7, '0');

export const uuid = (index) => `${hex(scatter(index, 2 ** 28))}a-51c2-4e7b-9d03-5f1ab${hex(index)}`;

/** Objects as a parser or a driver makes them, with flat strings. */
export const parsed = (data) => JSON.parse(JSON.stringify(data));

export const people = (count, fails = isBad) =>
  parsed({
    Person: times(count, (index) => ({
      id: index + 1,
      name: `Person ${index}`,
      age: fails(index) ? 17 : 18 + scatter(index, 70),
    })),
  });

export const PEOPLE = { classes: { Person: { properties: { id: 'Integer', name: 'String', age: 'Integer' } } } };

/** `unit` is 1 for whole prices and 100 for prices with cents. A bad order has a free line, and a wrong total. */
export function orders(count, unit, { idOf = (index) => index + 1, linesOf = (lines) => lines } = {}) {
  const order = (index) => {
    const lines = times(10, (line) => ({
      id: idOf(index * 10 + line),
      quantity: 1 + scatter(index + line, 5),
      price: (1 + scatter(index * 10 + line, 9999)) / unit,
    }));
    const total = lines.reduce((sum, { quantity, price }) => sum + quantity * Math.round(price * unit), 0) / unit;
    if (isBad(index)) lines[7].price = 0;
    return { id: index + 1, total, lines: linesOf(lines, index + 1) };
  };
  return { Order: times(count / 1000, (batch) => parsed(times(1000, (index) => order(batch * 1000 + index)))).flat() };
}

export const ordersModel = (money, { lines = 'Set(Line)', id = { id: 'Integer' } } = {}) => ({
  classes: {
    Order: { properties: { id: 'Integer', total: money, lines } },
    Line: { properties: { ...id, quantity: 'Integer', price: money } },
  },
});

export function books(count) {
  const book = (index) => ({
    id: index + 1,
    chapters: times(12, (chapter) => ({
      id: index * 12 + chapter + 1,
      name: `Chapter ${scatter(index, 500) + (isBad(index) && chapter === 9 ? 2 : chapter)}`,
    })),
  });
  return { Book: times(count / 1000, (batch) => parsed(times(1000, (index) => book(batch * 1000 + index)))).flat() };
}

export const BOOKS = {
  classes: {
    Book: { properties: { id: 'Integer', chapters: 'Set(Chapter)' } },
    Chapter: { properties: { id: 'Integer', name: 'String' } },
  },
};

/** Ten items a spec and ten specs a project. A bad item has the code of the one before it. */
export function items(count, { byId = false, idOf = (index) => index + 1 } = {}) {
  const specs = parsed(
    times(count / 10, (index) => ({ id: idOf(index), project: `Project ${Math.floor(index / 10)}` })),
  );
  const rows = parsed(
    times(count, (index) => ({
      id: idOf(index),
      code: `C-${(isBad(index) ? index - 1 : index) % 5000}`,
      status: index % 5 === 0 ? 'DRAFT' : 'SENT',
      spec: idOf(Math.floor(index / 10)),
    })),
  );
  if (!byId) for (const [index, row] of rows.entries()) row.spec = specs[Math.floor(index / 10)];
  return { Item: rows, Spec: specs };
}

export const itemsModel = (id = 'Integer') => ({
  enums: { Status: ['DRAFT', 'SENT'] },
  classes: {
    Spec: { properties: { id, project: 'String' } },
    Item: { properties: { id, code: 'String', status: 'Status', spec: { type: 'Spec', opposite: 'items' } } },
  },
});
