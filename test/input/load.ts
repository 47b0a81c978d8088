import type { Reading } from '../../src/input/reading.js';
import { loadWorkspace } from '../../src/input/workspace.js';
import { diagnosticsOf } from '../model/helpers.js';
import { writeFiles } from './files.js';

/** Loads files as data, and gives the warnings too. */
export function load(files: Record<string, unknown>, reading: Reading = {}) {
  const warnings: string[] = [];
  const onWarning: Reading['onWarning'] = ({ message }) => warnings.push(message);
  const data = Object.keys(files).map(writeFiles(files));
  return { ...loadWorkspace({ data, reading: { ...reading, onWarning } }), warnings };
}

export const refusal = (files: Record<string, unknown>, reading: Reading = {}) =>
  diagnosticsOf(() => load(files, reading))
    .map(({ line, message, hint }) => `${line}: ${message}; ${hint}`)
    .join('\n');

/** A model file with the one class `Row`. */
export const rowModel = (properties: Record<string, unknown>) => ({
  'model.json': { classes: { Row: { properties } } },
});
