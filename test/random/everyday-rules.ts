// Rules shaped like those that people write. Unlike a random expression, one write often decides them.
import type { Choices } from './choices.js';
import { pathsByClass } from './paths.js';
import type { Schema } from './schema.js';
import { isCollection, split } from './types.js';

/** Undefined where the model has nothing that fits the shape which was drawn. */
function drawOnce(choices: Choices, schema: Schema): string | undefined {
  const paths = pathsByClass(schema);
  const context = choices.pick(schema.classes).name;
  let fits = true;
  const path = (from: string, accepts: (type: string) => boolean) => {
    const fitting = (paths.get(from) ?? []).filter(({ type }) => accepts(type));
    fits &&= fitting.length > 0;
    return fitting.length > 0 ? choices.weighted(fitting, ({ weight }) => Math.sqrt(weight)) : { suffix: '', type: '' };
  };
  const isSingle = (type: string) => !isCollection(type);
  const holdsObjects = (type: string) => isCollection(type) && paths.has(split(type)[1]);
  const key = (from = context) => path(from, isSingle).suffix;
  const many = () => {
    const { suffix, type } = path(context, holdsObjects);
    return [`self${suffix}`, split(type)[1]];
  };
  /** Compares something of `self` with something of `other`. */
  const compared = (other: string, operator = choices.pick(['=', '<>', '<>'])) => {
    const { suffix, type } = path(other, isSingle);
    return `other${suffix} ${operator} self${path(context, (each) => each === type).suffix}`;
  };
  const limit = () => `${choices.pick(['<=', '<=', '>=', '<>', '<', '>'])} ${1 + choices.below(2)}`;
  const quantified = (source: string, body: string) =>
    choices.pick([
      `${source}->forAll(other | ${body})`,
      `${source}->exists(other | ${body})`,
      `not ${source}->exists(other | ${body})`,
      `${source}->select(other | ${body})->size() ${limit()}`,
      `${source}->reject(other | ${body})->isEmpty()`,
    ]);
  const overMany = (write: (source: string, element: string) => string) => {
    const [source, element] = many();
    return write(source, element);
  };
  const anyClass = () => choices.pick(schema.classes).name;
  const step = () => path(context, (type) => type === context || split(type)[1] === context).suffix;
  const conditions = [
    () => overMany((source) => `${source}->size() ${limit()}`),
    () => overMany((source) => `${source}->${choices.pick(['isEmpty', 'notEmpty'])}()`),
    () => overMany((source, element) => quantified(source, compared(element))),
    () => overMany((source, element) => `${source}->isUnique(other | other${key(element)})`),
    () => `self${path(context, (type) => /^(Bag|Sequence)\(Integer/.test(type)).suffix}->sum() ${limit()}`,
    () => {
      const { suffix, type } = path(context, (each) => /^(OrderedSet|Sequence)/.test(each) && holdsObjects(each));
      const [first, last] = ['first', 'last'].map((end) => `self${suffix}->${end}()`);
      const order = path(split(type)[1], (each) => ['Integer', 'String', 'Date'].includes(each)).suffix;
      return `self${suffix}->notEmpty() implies ${first}${order} <= ${last}${order}`;
    },
    () => compared(context).replace('other', 'self'),
    () => {
      const other = anyClass();
      return quantified(`${other}.allInstances()`, compared(other, '='));
    },
    () => {
      const next = step();
      return `self${next}->closure(other | other${next})->excludes(self)`;
    },
    () => quantified(`self->closure(next | next${step()})`, compared(context)),
    () => {
      const { suffix, type } = path(context, (each) => paths.has(each));
      const family = schema.classes.filter(({ name, parent }) => name === type || parent?.name === type);
      return `self${suffix}.oclIsTypeOf(${choices.pick(family)?.name})`;
    },
  ];
  const condition = () => choices.pick(conditions)();
  const options = () => choices.pick(['', '', ' nulls equal', ' deferred', ' nulls equal deferred']);
  const clauses = [
    () => `inv Random: ${condition()}`,
    () => `inv Random: ${condition()}`,
    () => `inv Random: (${condition()}) ${choices.pick(['or', 'implies', 'and', 'xor'])} (${condition()})`,
    () => `check Random: ${condition()}`,
    () => `unique Random: self${key()}, self${key()}${options()}`,
    () => `unique Random: self${key()} where ${condition()}${options()}`,
    () => overMany((source, element) => `distinct Random: ${source} by ${key(element).slice(1)}`),
  ];
  const clause = choices.pick(clauses)();
  return fits ? `context ${context} ${clause}\n` : undefined;
}

export function drawEverydayRule(choices: Choices, schema: Schema): string | undefined {
  for (let attempt = 0; attempt < 5; attempt++) {
    const text = drawOnce(choices.branch(), schema);
    if (text) return text;
  }
  return undefined;
}
