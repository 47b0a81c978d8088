// Other rules and other shapes of data, against hand-written loops.
import { compareAll } from './support/suite.mjs';

await compareAll('variants');
