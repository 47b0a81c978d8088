// Preloaded into a measured process, to report on descriptor 3 the most memory that its JavaScript heap was seen to take,
// and its processor time.
let peak = 0;
const sample = () => {
  peak = Math.max(peak, require('node:v8').getHeapStatistics().total_heap_size);
  return peak;
};
setInterval(sample, 20).unref();
process.on('exit', () => require('node:fs').writeSync(3, JSON.stringify({ heap: sample(), ...process.cpuUsage() })));
