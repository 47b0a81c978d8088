// The loops that ocl-check is measured against. They trust the data's types, and give only the ids at fault.

export function adults({ Person }) {
  const ids = [];
  for (let i = 0; i < Person.length; i++) {
    const person = Person[i];
    if (!(person.age >= 18 && person.age <= 130 && person.name !== '')) ids.push(person.id);
  }
  return ids;
}

export function pricedLines({ Order }) {
  const ids = [];
  for (let i = 0; i < Order.length; i++) {
    const { lines } = Order[i];
    for (let j = 0; j < lines.length; j++) {
      if (lines[j].quantity > 0 && lines[j].price > 0) continue;
      ids.push(Order[i].id);
      break;
    }
  }
  return ids;
}

export function wholeTotals({ Order }) {
  const ids = [];
  for (let i = 0; i < Order.length; i++) {
    const { lines, total } = Order[i];
    let sum = 0;
    for (let j = 0; j < lines.length; j++) sum += lines[j].quantity * lines[j].price;
    if (sum !== total) ids.push(Order[i].id);
  }
  return ids;
}

export function totalsInCents({ Order }) {
  const ids = [];
  for (let i = 0; i < Order.length; i++) {
    const { lines, total } = Order[i];
    let cents = 0;
    for (let j = 0; j < lines.length; j++) cents += lines[j].quantity * Math.round(lines[j].price * 100);
    if (cents !== Math.round(total * 100)) ids.push(Order[i].id);
  }
  return ids;
}

/** For a dozen names, comparing all pairs is faster than a Set. */
function repeatsName(chapters) {
  for (let later = 1; later < chapters.length; later++) {
    const { name } = chapters[later];
    for (let earlier = 0; earlier < later; earlier++) if (chapters[earlier].name === name) return true;
  }
  return false;
}

export function distinctChapters({ Book }) {
  const ids = [];
  for (let i = 0; i < Book.length; i++) if (repeatsName(Book[i].chapters)) ids.push(Book[i].id);
  return ids;
}

/** Nested Maps. An object whose outer key is undefined is exempt. */
export function uniquePairs(objects, outerKeyOf, innerKeyOf) {
  const outer = new Map();
  const ids = new Set();
  for (let i = 0; i < objects.length; i++) {
    const object = objects[i];
    const outerKey = outerKeyOf(object);
    if (outerKey === undefined) continue;
    let inner = outer.get(outerKey);
    if (inner === undefined) {
      inner = new Map();
      outer.set(outerKey, inner);
    }
    const innerKey = innerKeyOf(object);
    const first = inner.get(innerKey);
    if (first === undefined) inner.set(innerKey, object);
    else ids.add(first.id).add(object.id);
  }
  return [...ids];
}

export const codesPerProject = ({ Item }) =>
  uniquePairs(
    Item,
    (item) => item.spec.project,
    (item) => item.code,
  );

/** The ids of the objects that fail a test, which the optimiser inlines. */
export function failing(objects, holds) {
  const ids = [];
  for (let i = 0; i < objects.length; i++) if (!holds(objects[i])) ids.push(objects[i].id);
  return ids;
}

export function mapById(objects) {
  const byId = new Map();
  for (let i = 0; i < objects.length; i++) byId.set(objects[i].id, objects[i]);
  return byId;
}

/** A validator, unlike an audit, checks the types too. */
export const isValidPerson = ({ id, name, age }) =>
  Number.isSafeInteger(id) &&
  typeof name === 'string' &&
  Number.isSafeInteger(age) &&
  age >= 18 &&
  age <= 130 &&
  name !== '';
