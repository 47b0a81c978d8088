import type { Command } from 'commander';
import { dataOption } from './options.js';

export type DataFlags = { data?: string[] };

/** Adds the options that name data files and say how to read them. */
export const withDataOptions = (command: Command): Command => command.addOption(dataOption());
