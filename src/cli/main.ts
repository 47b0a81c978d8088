#!/usr/bin/env node
import { run } from './program.js';

// Setting the status, rather than calling exit(), lets pending output drain.
process.exitCode = await run(process.argv.slice(2));
