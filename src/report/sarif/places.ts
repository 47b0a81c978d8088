import { existsSync, statSync } from 'node:fs';
import { dirname, isAbsolute, join, relative, resolve, sep } from 'node:path';
import { pathToFileURL } from 'node:url';
import { remember } from '../../values/remember.js';

export interface Place {
  readonly file: string;
  readonly line: number;
}

/** Code hosts look for a file from the root of the repository, wherever in it the command ran. */
function sourceRoot(): string {
  for (let folder = process.cwd(); ; folder = dirname(folder)) {
    if (existsSync(join(folder, '.git'))) return folder;
    if (folder === dirname(folder)) return process.cwd();
  }
}

function artifactOf(file: string, root: string): object | null {
  if (/^\/(?:dev|proc)\//.test(file) || !existsSync(file) || !statSync(file).isFile()) return null;
  const path = relative(root, file);
  const steps = path.split(sep);
  if (steps[0] === '..' || isAbsolute(path)) return { uri: pathToFileURL(resolve(file)).href };
  return { uri: steps.map(encodeURIComponent).join('/'), uriBaseId: '%SRCROOT%' };
}

/** Gives SARIF's physical location of a place, or undefined for one in a pipe, which no reader could open. */
export function physicalLocator(): (place: Place | undefined) => object | undefined {
  const root = sourceRoot();
  const artifacts = new Map<string, object | null>();
  return (place) => {
    const artifactLocation = place && remember(artifacts, place.file, () => artifactOf(place.file, root));
    return artifactLocation ? { artifactLocation, region: { startLine: place.line } } : undefined;
  };
}
