import manifest from '../../package.json';

/** Each entry of the library: what users import, its name in `dist/`, and its declarations. The root comes first. */
export const ENTRIES = Object.entries(manifest.exports).flatMap(([path, target]) =>
  typeof target === 'string'
    ? []
    : [{ specifier: manifest.name + path.slice(1), name: path.slice(2) || 'index', types: target.import.types }],
);
