// What one change costs a watcher among few objects and among many.
import { strictEqual } from 'node:assert';
import { execFileSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { acyclic, compile } from 'ocl-check';
import { printRow, printTableHead } from './support/suite.mjs';

const SIZES = [1e4, 1e6];
const ROUNDS = 15;
const CHANGES = 1000;

/** Processor time, which other work on the machine disturbs less than it does the clock. */
function microseconds() {
  const { user, system } = process.cpuUsage();
  return user + system;
}

const many = (count, make) => Array.from({ length: count }, (_, id) => make(id));
const properties = (more) => ({ properties: { id: 'Integer', ...more } });

const specsAndItems = {
  classes: {
    Spec: properties({ project: 'String' }),
    Item: properties({ code: 'String', spec: { type: 'Spec', opposite: 'items' } }),
  },
  data: (size) => ({
    Spec: many(size / 10, (id) => ({ id, project: `project ${id >> 2}` })),
    Item: many(size, (id) => ({ id, code: `code ${id}`, spec: Math.floor(id / 10) })),
  }),
};

/** `spoil` gives values for an object that break the rule. */
const workloads = [
  {
    ...specsAndItems,
    name: 'unique across a reference',
    rules: 'context Item unique Code: spec.project, code',
    spoil: ({ id }) => ({ code: `code ${id ^ 1}` }),
  },
  {
    ...specsAndItems,
    name: 'at most N',
    rules: 'context Spec inv Few: items->size() <= 10',
    spoil: ({ spec }) => ({ spec: spec ^ 1 }),
  },
  {
    ...specsAndItems,
    name: 'allInstances join',
    rules: 'context Item inv Alone: Item.allInstances()->select(other | other.code = self.code)->size() < 2 or id < 0',
    spoil: ({ id }) => ({ code: `code ${id ^ 1}` }),
  },
  {
    name: 'no cycles',
    classes: { Item: properties({ parent: 'Item?' }) },
    data: (size) => ({ Item: many(size, (id) => ({ id, parent: id === 0 ? null : Math.floor((id - 1) / 10) })) }),
    rules: acyclic('Item', 'parent'),
    spoil: ({ id }) => ({ parent: id }),
  },
  {
    name: 'disjoint, 100 rooms',
    classes: { Item: properties({ room: 'Integer', starts: 'Integer', ends: 'Integer' }) },
    data: (size) => ({ Item: many(size, (id) => ({ id, room: id % 100, starts: id, ends: id + 100 })) }),
    rules: 'context Item disjoint Apart: starts .. ends per room',
    spoil: ({ starts, ends }) => ({ starts: starts - 1, ends: ends + 1 }),
  },
];

/** Breaks the rule at objects all over the data, and mends it again. Gives the microseconds for one change. */
function round({ spoil }, { items, watcher }, number) {
  const start = microseconds();
  for (let count = 0; count < CHANGES / 2; count++) {
    const item = items[((number * CHANGES + count) * 104_729) % items.length];
    const { appeared } = watcher.change('Item', { ...item, ...spoil(item) });
    strictEqual(appeared.length > 0 && watcher.change('Item', item).disappeared.length, appeared.length);
  }
  return (microseconds() - start) / CHANGES;
}

function measure(workload) {
  const heapInUse = () => {
    globalThis.gc();
    return process.memoryUsage().heapUsed;
  };
  const rules = compile({ classes: workload.classes }, workload.rules);
  const contenders = SIZES.map((size) => {
    const objects = workload.data(size);
    const [heap, start] = [heapInUse(), microseconds()];
    const watcher = rules.watch(objects);
    const seconds = (microseconds() - start) / 1e6;
    return { items: objects.Item, watcher, seconds, bytes: (heapInUse() - heap) / size, times: [] };
  });
  // The sizes take turns, so that a busy moment hits both.
  for (let number = 0; number < ROUNDS; number++)
    for (const each of contenders) each.times.push(round(workload, each, number));
  const [small, large] = contenders.map(({ times }) => Math.min(...times));
  const { seconds, bytes } = contenders[1];
  const figures = [small.toFixed(0), large.toFixed(0), `${(large / small).toFixed(2)}×`];
  printRow([workload.name, ...figures, seconds.toFixed(1), bytes.toFixed(0)]);
}

const words = process.argv.slice(2);
if (globalThis.gc) measure(workloads.find(({ name }) => name === words[0]));
else {
  printTableHead(['Rule', 'Among 1e4, µs', 'Among 1e6, µs', 'Ratio', 'Start with 1e6, s', 'Bytes an object']);
  for (const { name } of workloads.filter(
    ({ name }) => words.length === 0 || words.some((word) => name.includes(word)),
  ))
    execFileSync(process.execPath, ['--expose-gc', '--max-old-space-size=2500', fileURLToPath(import.meta.url), name], {
      stdio: 'inherit',
    });
}
