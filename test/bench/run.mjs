// npm run bench [-- SUITE… [WORKLOAD…]]. A suite is any other script in this folder; it gets the remaining arguments.
import { spawnSync } from 'node:child_process';
import { readdirSync } from 'node:fs';
import { availableParallelism, cpus } from 'node:os';
import { fileURLToPath } from 'node:url';

const suites = readdirSync(new URL('.', import.meta.url))
  .filter((file) => file.endsWith('.mjs') && file !== 'run.mjs')
  .map((file) => file.slice(0, -'.mjs'.length));
const words = process.argv.slice(2);
const chosen = words.filter((word) => suites.includes(word));
const workloads = words.filter((word) => !suites.includes(word));

if (words.length > 0 && chosen.length === 0) {
  console.error(`name a suite first: ${suites.join(', ')}`);
  process.exit(2);
}

console.log(`${cpus()[0]?.model}, ${availableParallelism()} cores, Node.js ${process.version}`);
for (const suite of chosen.length > 0 ? chosen : suites) {
  console.log(`\n## ${suite}\n`);
  const script = fileURLToPath(new URL(`${suite}.mjs`, import.meta.url));
  if (spawnSync(process.execPath, [script, ...workloads], { stdio: 'inherit' }).status !== 0) process.exitCode = 1;
}
