// The command as a whole process: its start against Node's own, and a large file against JSON.parse alone.
import { strictEqual } from 'node:assert';
import { spawnSync } from 'node:child_process';
import { mkdtempSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { printRow, printTableHead, workloadsIn } from './support/suite.mjs';

const ROUNDS = { start: 30, file: 3 };
const PARSE_ALONE = "JSON.parse(require('node:fs').readFileSync(process.argv[1], 'utf8'))";

const near = (path) => fileURLToPath(new URL(path, import.meta.url));
const cli = join(dirname(process.env.OCL_BENCH_BUILD ?? near('../../dist/index.js')), 'cli.js');

function measure(args) {
  const start = performance.now();
  const { status, output } = spawnSync(process.execPath, ['--require', near('support/usage.cjs'), ...args], {
    encoding: 'utf8',
    stdio: ['ignore', 'pipe', 'pipe', 'pipe'],
  });
  const time = performance.now() - start;
  const [, stdout, stderr, usage] = output;
  if (status !== 0 && !(status === 1 && stdout)) throw new Error(`node ${args.join(' ')} failed:\n${stderr}`);
  const { userCPUTime, systemCPUTime, maxRSS } = JSON.parse(usage);
  return { stdout, time, cpu: (userCPUTime + systemCPUTime) / 1000, megabytes: (maxRSS * 1024) / 1e6 };
}

/** The best figures of each command. They take turns, so that a busy moment hits them all. */
function race(rounds, commands) {
  const results = Array.from({ length: rounds }, () => commands.map(measure));
  return commands.map((_, index) => {
    const least = (figure) => Math.min(...results.map((round) => round[index][figure]));
    return { stdout: results[0][index].stdout, time: least('time'), cpu: least('cpu'), megabytes: least('megabytes') };
  });
}

function compareStart() {
  const example = ['shop.json', 'rules.ocl'].map((file) => near(`../../examples/bookshop/${file}`));
  const [node, command] = race(ROUNDS.start, [
    ['-e', '0'],
    [cli, ...example, '--param', 'category=Travel'],
  ]);
  printTableHead(['Start', '`node -e 0`, ms', 'ocl-check, ms', 'More, ms', 'More CPU time, ms']);
  const figures = [node.time, command.time, command.time - node.time, command.cpu - node.cpu];
  printRow(['bookshop example', ...figures.map((figure) => figure.toFixed(0))]);
  console.log();
}

function compareFile(workload, folder) {
  const [data, model, rules] = ['data.json', 'model.json', 'rules.ocl'].map((file) => join(folder, file));
  writeFileSync(data, JSON.stringify(workload.data()));
  writeFileSync(model, JSON.stringify({ classes: workload.classes }));
  writeFileSync(rules, workload.rules);
  const [parse, declared, inferred] = race(ROUNDS.file, [
    ['-e', PARSE_ALONE, data],
    [cli, model, rules, '--data', data, '--format', 'json'],
    [cli, data, rules, '--format', 'json'],
  ]);
  for (const [kind, run] of Object.entries({ declared, inferred })) {
    strictEqual(JSON.parse(run.stdout).violations.length, workload.violations);
    const ratio = (figure) => `${(run[figure] / parse[figure]).toFixed(1)}×`;
    printRow([
      `${workload.name}, ${kind} model`,
      (statSync(data).size / 1e6).toFixed(0),
      parse.time.toFixed(0),
      ratio('time'),
      ratio('cpu'),
      parse.megabytes.toFixed(0),
      ratio('megabytes'),
    ]);
  }
}

const words = process.argv.slice(2);
if (words.length === 0 || words.includes('start')) compareStart();

const workloads = await workloadsIn('files');
if (workloads.length > 0) {
  printTableHead(['File', 'MB', '`JSON.parse`, ms', 'Time', 'CPU time', '`JSON.parse`, peak MB', 'Peak memory']);
  const folder = mkdtempSync(join(tmpdir(), 'ocl-check-bench-'));
  try {
    for (const workload of workloads) compareFile(workload, folder);
  } finally {
    rmSync(folder, { recursive: true });
  }
}
