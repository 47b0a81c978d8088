// What ten times the objects cost, in time and in memory.
import { inOwnProcess, printRow, printTableHead, workloadsIn } from './support/suite.mjs';

const growth = (small, large) => `${(large / small).toFixed(1)}×`;
const megabytes = (bytes) => (bytes / 1e6).toFixed(2);

printTableHead(['Workload', 'Objects', 'Time, ms', 'Growth', 'Growth by hand', 'Allocated, MB', 'Growth']);
for (const { name, sizes } of await workloadsIn('main')) {
  if (name.startsWith('validate')) continue;
  const steps = sizes[0] < 1e6 ? [sizes[0], sizes[0] * 10] : [sizes[0] / 10, sizes[0]];
  const [small, large] = steps.map((size) => ({
    ...inOwnProcess('time alone', 'main', name, size),
    ...inOwnProcess('memory', 'main', name, size),
  }));
  printRow([
    name,
    steps.map((size) => size.toLocaleString('en')).join(' → '),
    `${small['ocl-check'].toFixed(1)} → ${large['ocl-check'].toFixed(1)}`,
    growth(small['ocl-check'], large['ocl-check']),
    growth(small.hand, large.hand),
    `${megabytes(small.bytes)} → ${megabytes(large.bytes)}`,
    growth(small.bytes, large.bytes),
  ]);
}
