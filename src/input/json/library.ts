import { createRequire } from 'node:module';
import type * as Jsonc from 'jsonc-parser';

/** The parser that knows positions is needed only to report a problem, so a good run doesn't pay for loading it. */
export const loadJsonc = (): typeof Jsonc => createRequire(import.meta.url)('jsonc-parser');
