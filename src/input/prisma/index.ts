import { type Dirent, existsSync, readdirSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { fail } from '../../diagnostics/error.js';
import type { ModelDefinition } from '../../model/definition.js';
import { isFolder } from '../files.js';
import { cannotRead, readText } from '../text.js';
import { type Datamodel, parseSchema } from './dmmf.js';
import { definitionOf } from './model.js';

function entriesOf(folder: string): Dirent[] {
  try {
    return readdirSync(folder, { withFileTypes: true });
  } catch (error) {
    return cannotRead(folder, error);
  }
}

/** A generated client is a package, with a copy of the schema in it. */
const isForeign = (folder: string): boolean =>
  /^(?:\.|node_modules$)/.test(basename(folder)) || existsSync(join(folder, 'package.json'));

/** `depth` is how many levels of folders are entered. */
function schemaFilesIn(folder: string, depth = Number.POSITIVE_INFINITY): string[] {
  const paths = entriesOf(folder).flatMap((entry) => {
    const path = join(folder, entry.name);
    if (!entry.isDirectory()) return entry.name.endsWith('.prisma') ? [path] : [];
    return depth > 0 && !isForeign(path) ? schemaFilesIn(path, depth - 1) : [];
  });
  return paths.sort();
}

export const isPrismaFile = (path: string): boolean => /\.prisma$/i.test(path);

/** Whether a path is a `.prisma` file, or a folder with one directly in it. */
export const isPrismaSchema = (path: string): boolean =>
  isFolder(path) ? schemaFilesIn(path, 0).length > 0 : isPrismaFile(path);

/** Reads a schema file, or every `.prisma` file in and below a folder, as Prisma does. */
export function readDatamodel(path: string): Datamodel {
  const isWhole = isFolder(path);
  const sources = (isWhole ? schemaFilesIn(path) : [path]).map(readText);
  if (sources.length === 0)
    fail(`there is no .prisma file in '${path}'`, 'name the schema, or the folder of its files');
  const hasSiblings = !isWhole && schemaFilesIn(dirname(path), 1).length > 1;
  const hint = hasSiblings ? `if the schema is in several files, name their folder: ${dirname(path)}` : undefined;
  const datamodel = parseSchema(sources, hint);
  if (datamodel.models.length === 0) fail(`the Prisma schema '${path}' has no models`, hint);
  return datamodel;
}

export const readPrismaModel = (path: string): ModelDefinition => definitionOf(readDatamodel(path));
