#!/usr/bin/env node
import { createRequire } from 'node:module';
import type * as Program from './program.js';

const args = process.argv.slice(2);
const bundle = args.some((arg) => /^--(?:db|dialect)(?:=|$)/.test(arg)) ? 'program-with-databases' : 'program';

// The program is built as CommonJS, and `import` would first scan the whole bundle for its exports.
const { run }: typeof Program = createRequire(import.meta.url)(`./${bundle}.cjs`);

// Setting the status, rather than calling exit(), lets pending output drain.
process.exitCode = await run(args);
