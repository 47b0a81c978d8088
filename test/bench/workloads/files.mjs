// JSON files of about 100 MB for the command line. A few objects in each break a rule.
const list = (length, make) => Array.from({ length }, (_, index) => make(index));
const twoDigits = (number) => String(number).padStart(2, '0');
const day = (index) => `2024-${twoDigits((index % 12) + 1)}-${twoDigits((index % 28) + 1)}`;

const line = (index) => ({
  id: index + 1,
  sku: `SKU-${index % 5003}`,
  quantity: (index % 9) + 1,
  price: index % 100_000 === 0 ? 0 : ((index % 9000) + 1) / 100,
});

const LINE = { id: 'Integer', sku: 'String', quantity: 'Integer', price: 'Decimal(10,2)' };
const ORDER = { id: 'Integer', code: 'String', placed: 'Date' };

const LINE_RULES = `
  inv Limit: lines->collect(price * quantity)->sum() < 100000
context Line inv Priced: price > 0`;

export const workloads = [
  {
    name: 'flat tables',
    data: () => ({
      customers: list(100_000, (at) => ({ id: at + 1, name: `Customer ${at}`, email: `c${at}@example.com` })),
      orders: list(300_000, (at) => ({
        id: at + 1,
        code: `ORD-${at}`,
        placed: day(at),
        customerId: ((at * 7) % 100_000) + 1,
      })),
      lines: list(965_000, (at) => ({ ...line(at), orderId: (at % 300_000) + 1 })),
    }),
    classes: {
      Customer: { properties: { id: 'Integer', name: 'String', email: 'String' } },
      Order: { properties: { ...ORDER, customer: { type: 'Customer', opposite: 'orders' } } },
      Line: { properties: { ...LINE, order: { type: 'Order', opposite: 'lines' } } },
    },
    rules: `context Customer unique Email: email
context Order
  unique Code: customer, code
  inv Filled: lines->notEmpty() and lines->forAll(quantity > 0)${LINE_RULES}`,
    violations: 10,
  },
  {
    name: 'nested objects',
    data: () => ({
      orders: list(143_000, (at) => ({
        id: at + 1,
        code: `ORD-${at}`,
        placed: day(at),
        address: { street: `${at} High Street`, city: `Town ${at % 100}` },
        lines: list(10, (position) => line(at * 10 + position)),
      })),
    }),
    classes: {
      Address: { properties: { street: 'String', city: 'String' } },
      Order: { properties: { ...ORDER, address: 'Address', lines: 'Sequence(Line)' } },
      Line: { properties: LINE },
    },
    rules: `context Order
  unique Code: code
  distinct Skus: lines by sku
  inv City: address.city.size() > 0${LINE_RULES}`,
    violations: 15,
  },
];
