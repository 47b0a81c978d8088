import { createRequire } from 'node:module';
import type * as Yaml from 'yaml';
import { lazily } from '../../values/remember.js';

/** Loaded on first use, so that other formats don't pay for it. */
export const yaml = lazily((): typeof Yaml => createRequire(import.meta.url)('yaml'));
