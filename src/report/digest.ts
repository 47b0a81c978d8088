import type * as Crypto from 'node:crypto';
import { createRequire } from 'node:module';
import { lazily } from '../values/remember.js';

/** Loaded on first use, since it would slow the start of every run. */
const crypto = lazily((): typeof Crypto => createRequire(import.meta.url)('node:crypto'));

export const sha256 = (text: string, encoding: 'hex' | 'base64'): string =>
  crypto().createHash('sha256').update(text).digest(encoding);
