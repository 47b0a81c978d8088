// The main workloads: ocl-check against hand-written loops and other libraries.
import { compareAll } from './support/suite.mjs';

await compareAll('main');
