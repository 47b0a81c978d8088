// Measures one workload at one size, and prints the figures as JSON.
import { deepStrictEqual } from 'node:assert';
import { resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { GCProfiler, getHeapStatistics } from 'node:v8';
import { peers } from './peers.mjs';

const ROUNDS = { least: 3, most: 40 };
const MILLISECONDS_EACH = Number(process.env.OCL_BENCH_MS ?? 1000);

const [task, file, name, size] = process.argv.slice(2);
const build = process.env.OCL_BENCH_BUILD;
const { compile, defineModel } = await import(build ? pathToFileURL(resolve(build)).href : 'ocl-check');
const workload = (await import(`../workloads/${file}.mjs`)).workloads.find((each) => each.name === name);
const data = workload.data(Number(size));
const rules = compile(defineModel(workload.model), workload.rules);

/** Each gives the ids of the objects at fault. */
const contenders = {
  hand: () => workload.hand(data),
  'ocl-check': () => (workload.run ? workload.run(rules, data) : rules.check(data).violations.map(({ id }) => id)),
};

/** The best time of each. They take turns, so that a busy moment hits them all. */
function race() {
  const expected = contenders.hand().sort();
  const entries = Object.entries(contenders).map(([who, run]) => ({ who, run, best: Infinity, spent: 0 }));
  globalThis.gc();
  for (let round = 0; round < ROUNDS.most; round++) {
    for (const entry of entries) {
      if (round >= ROUNDS.least && entry.spent > MILLISECONDS_EACH) continue;
      const start = performance.now();
      const ids = entry.run();
      const time = performance.now() - start;
      entry.best = Math.min(entry.best, time);
      entry.spent += time;
      deepStrictEqual(ids.sort(), expected, `${entry.who} blames other objects in '${name}'`);
    }
  }
  return { violations: expected.length, ...Object.fromEntries(entries.map(({ who, best }) => [who, best])) };
}

/** All that one run allocates, collected or not, which is a bound on what it holds at any time. */
function allocated(run) {
  const inUse = () => getHeapStatistics().used_heap_size + getHeapStatistics().external_memory;
  const inUseAt = ({ heapStatistics }) => heapStatistics.usedHeapSize + heapStatistics.externalMemory;
  // Typed arrays are freed a collection late.
  globalThis.gc();
  globalThis.gc();
  const profiler = new GCProfiler();
  profiler.start();
  const before = inUse();
  run();
  const grown = inUse() - before;
  return profiler.stop().statistics.reduce((sum, gc) => sum + inUseAt(gc.beforeGC) - inUseAt(gc.afterGC), grown);
}

if (task === 'time') {
  for (const [who, statement] of Object.entries(workload.peers ?? {})) {
    const holds = await peers[who](statement);
    const [objects] = Object.values(data);
    // A loop of its own for each, so that the call in it has one target.
    const loop = new Function(
      'objects',
      'holds',
      `const ids = []; // ${who}
       for (let i = 0; i < objects.length; i++) if (!holds(objects[i])) ids.push(objects[i].id);
       return ids;`,
    );
    contenders[who] = () => loop(objects, holds);
  }
}

const leastAllocated = () => Math.min(...Array.from({ length: 5 }, () => allocated(contenders['ocl-check'])));
console.log(JSON.stringify(task === 'memory' ? { bytes: leastAllocated() } : race()));
