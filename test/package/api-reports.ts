import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { CompilerState, Extractor, ExtractorConfig, ExtractorLogLevel } from '@microsoft/api-extractor';
import { PROJECT } from '../cli/run-cli.js';
import { ENTRIES } from './entries.js';

type Entry = (typeof ENTRIES)[number];

interface Declaration {
  readonly name: string;
  readonly isExported: boolean;
  readonly text: string;
  /** The same wherever this is declared, be it exported or not. */
  readonly identity: string;
  /** The lines, of it and of its members, that have no doc comment. */
  readonly undocumented: readonly string[];
}

// With the DOM's types, our Report would be renamed to keep clear of the global one.
const COMPILER_OPTIONS = { lib: ['ES2023'], types: ['node'], module: 'NodeNext', strict: true, skipLibCheck: true };

const configFor = ({ name, types }: Entry, folder: string) =>
  ExtractorConfig.prepare({
    configObjectFullPath: undefined,
    packageJsonFullPath: join(PROJECT, 'package.json'),
    configObject: {
      projectFolder: PROJECT,
      mainEntryPointFilePath: join(PROJECT, types),
      compiler: { overrideTsconfig: { compilerOptions: COMPILER_OPTIONS, files: [types] } },
      newlineKind: 'lf',
      apiReport: {
        enabled: true,
        includeForgottenExports: true,
        reportFileName: name,
        reportFolder: folder,
        reportTempFolder: join(folder, 'draft'),
      },
      messages: { compilerMessageReporting: { default: { logLevel: ExtractorLogLevel.Error } } },
    },
  });

/** What API Extractor reports for each entry: its imports, then each declaration after a `// @public` line. */
function extract(): string[] {
  const folder = mkdtempSync(join(tmpdir(), 'ocl-check-api-'));
  try {
    const configs = ENTRIES.map((entry) => configFor(entry, folder));
    const additionalEntryPoints = configs.map(({ mainEntryPointFilePath }) => mainEntryPointFilePath);
    const compilerState = CompilerState.create(configs[0], { additionalEntryPoints });
    return configs.map((config, index) => {
      const errors: string[] = [];
      Extractor.invoke(config, {
        compilerState,
        localBuild: true,
        messageCallback(message) {
          if (message.logLevel === ExtractorLogLevel.Error) errors.push(message.formatMessageWithLocation(PROJECT));
          message.handled = true;
        },
      });
      if (errors.length > 0) throw new Error(errors.join('\n'));
      const report = readFileSync(join(folder, `${ENTRIES[index].name}.api.md`), 'utf8');
      return report.slice(report.indexOf('```ts\n') + 6, report.lastIndexOf('```'));
    });
  } finally {
    rmSync(folder, { recursive: true });
  }
}

function declarationOf(block: string): Declaration {
  const marked = [...block.matchAll(/\(undocumented\)\n(?: *\/\/.*\n)*(.*)/g)].map(([, line]) => line);
  const text = block.replace(/^ *\/\/(?: @public)?(?: \((?:undocumented\)|No @package.*))?\n/gm, '').trim();
  const name = /(?:class|const|function|interface|namespace|type) (\w+)/.exec(text)?.[1] ?? text;
  return {
    name,
    isExported: /^export /m.test(text),
    text,
    identity: text.replace(/^export /gm, ''),
    undocumented: marked.map((line) =>
      line.startsWith(' ') ? `${name}.${/^ +(?:readonly )?([^?:(<]+)/.exec(line)?.[1]}` : name,
    ),
  };
}

/** The exports, what they mention, and so on, without looking into what is not the entry's own. */
function withinReach(declarations: readonly Declaration[], isOwn: (one: Declaration) => boolean): Declaration[] {
  const reached = new Set(declarations.filter(({ isExported }) => isExported));
  for (const from of reached) {
    const words = new Set(isOwn(from) ? from.text.match(/\w+/g) : []);
    for (const one of declarations) if (words.has(one.name)) reached.add(one);
  }
  return declarations.filter((one) => reached.has(one));
}

const codeBlock = (parts: readonly string[]) => ['```ts', parts.join('\n\n'), '```'].join('\n');

/** A page for each entry. What an earlier entry exports is named there, and not spelled out again. */
export function apiReports() {
  const homes = new Map<string, string>();
  return extract().map((report, index) => {
    const { specifier, name } = ENTRIES[index];
    const [imports, ...blocks] = report.split(/^(?=\/\/ @public)/m);
    const isOwn = ({ isExported, identity }: Declaration) => isExported || !homes.has(identity);
    const all = withinReach(blocks.map(declarationOf), isOwn);
    const own = all.filter(isOwn);
    const borrowed = [...new Set(homes.values())].flatMap((home) => {
      const names = all.filter((one) => !own.includes(one) && homes.get(one.identity) === home).map((one) => one.name);
      return names.length > 0 ? [`import type { ${names.join(', ')} } from '${home}';`] : [];
    });
    const exported = own.filter(({ isExported }) => isExported);
    const mentioned = own.filter(({ isExported }) => !isExported);
    for (const { identity } of exported) if (!homes.has(identity)) homes.set(identity, specifier);
    const heading = [imports.trim(), ...borrowed].filter(Boolean).join('\n');
    const sections = [
      `# \`${specifier}\``,
      'Written by `npm run api`. The doc comments are in the source.',
      codeBlock([heading, ...exported.map(({ text }) => text)].filter(Boolean)),
      ...(mentioned.length > 0
        ? ['## Mentioned above, but not exported', codeBlock(mentioned.map(({ text }) => text))]
        : []),
    ];
    return {
      name,
      page: `${sections.join('\n\n')}\n`,
      undocumented: own.flatMap(({ undocumented }) => undocumented),
    };
  });
}
