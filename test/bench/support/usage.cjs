// Preloaded into a measured process, to report what it has used on descriptor 3.
process.on('exit', () => require('node:fs').writeSync(3, JSON.stringify(process.resourceUsage())));
