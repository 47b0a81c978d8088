import { execFileSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';

const PEERS = ['OCL.js', 'cel-js', 'json-logic-engine', 'Ajv', 'Zod'];

export const printRow = (cells) => console.log(`| ${cells.join(' | ')} |`);

export function printTableHead(titles) {
  printRow(titles);
  printRow(titles.map((_, index) => (index === 0 ? '---' : '--:')));
}

/** The workloads of a file that the arguments name, by any part of their names. */
export async function workloadsIn(file) {
  const { workloads } = await import(`../workloads/${file}.mjs`);
  const words = process.argv.slice(2);
  return workloads.filter(({ name }) => words.length === 0 || words.some((word) => name.includes(word)));
}

/** So that no workload inherits another's heap, or what the optimiser has learnt from it. */
export function inOwnProcess(task, file, name, size) {
  const script = fileURLToPath(new URL('worker.mjs', import.meta.url));
  const flags = ['--expose-gc', '--max-old-space-size=6000'];
  const options = { encoding: 'utf8', stdio: ['ignore', 'pipe', 'inherit'] };
  return JSON.parse(execFileSync(process.execPath, [...flags, script, task, file, name, String(size)], options));
}

const rounded = (number) => (number < 100 ? number.toPrecision(number < 1 ? 2 : 3) : number.toFixed(0));

export async function compareAll(file) {
  const workloads = await workloadsIn(file);
  const peers = PEERS.filter((peer) => workloads.some((workload) => workload.peers?.[peer]));
  printTableHead(['Workload', 'Objects', 'Violations', 'By hand, ms', 'ocl-check, ms', 'ocl-check', ...peers]);
  const ratios = [];
  for (const { name, sizes } of workloads) {
    for (const size of sizes) {
      const times = inOwnProcess('time', file, name, size);
      const ratio = (who) => (times[who] ? `${rounded(times[who] / times.hand)}×` : '–');
      const counts = [size, times.violations].map((count) => count.toLocaleString('en'));
      printRow([
        name,
        ...counts,
        rounded(times.hand),
        rounded(times['ocl-check']),
        ...['ocl-check', ...peers].map(ratio),
      ]);
      ratios.push(times['ocl-check'] / times.hand);
    }
  }
  const mean = Math.exp(ratios.reduce((sum, ratio) => sum + Math.log(ratio), 0) / ratios.length);
  console.log(`\nocl-check: geometric mean ${rounded(mean)}×, at worst ${rounded(Math.max(...ratios))}×`);
}
