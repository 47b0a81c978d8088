#!/usr/bin/env node
import { createRequire } from 'node:module';
import type * as Program from './program.js';

// The program is built as CommonJS, and `import` would first scan the whole bundle for its exports.
const { run }: typeof Program = createRequire(import.meta.url)('./program.cjs');

// Setting the status, rather than calling exit(), lets pending output drain.
process.exitCode = await run(process.argv.slice(2));
