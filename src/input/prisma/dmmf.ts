import { createRequire } from 'node:module';
import { stripVTControlCharacters } from 'node:util';
import { type Diagnostic, errorAt } from '../../diagnostics/diagnostic.js';
import { fail, OclError } from '../../diagnostics/error.js';
import type { Source, Span } from '../../diagnostics/span.js';
import { findPackage } from '../../sql/drivers/load.js';
import { startOfLine } from '../lines.js';

/** The parts that we read of what Prisma's parser gives. It leaves out whatever is `@ignore`d or `Unsupported`. */
export interface Datamodel {
  readonly enums: readonly PrismaEnum[];
  /** Views too. */
  readonly models: readonly PrismaModel[];
}

interface Named {
  readonly name: string;
  /** Set by `@map` or `@@map`. */
  readonly dbName?: string | null;
}

export interface PrismaEnum extends Named {
  readonly values: readonly Named[];
}

export interface PrismaModel extends Named {
  readonly schema: string | null;
  readonly fields: readonly PrismaField[];
  readonly primaryKey: { readonly fields: readonly string[] } | null;
  readonly uniqueFields: readonly (readonly string[])[];
}

export interface PrismaField extends Named {
  readonly kind: string;
  readonly type: string;
  readonly nativeType?: readonly [name: string, settings: readonly string[]] | null;
  readonly isList: boolean;
  readonly isRequired: boolean;
  readonly isId: boolean;
  readonly isUnique: boolean;
  readonly isUpdatedAt?: boolean;
  /** A value, a list of values, or a call such as `{ name: 'now' }`. */
  readonly default?: unknown;
  readonly relationName?: string;
  readonly relationFromFields?: readonly string[];
  readonly relationToFields?: readonly string[];
}

interface Parser {
  getDMMF(options: { datamodel: [file: string, text: string][] }): { datamodel: Datamodel } | { error: Error };
}

const PARSER = '@prisma/get-dmmf';

function loadParser(): Parser {
  const path = findPackage(PARSER);
  if (!path) fail(`a Prisma schema needs the package ${PARSER}, which is not installed`, `run: npm install ${PARSER}`);
  return createRequire(import.meta.url)(path);
}

function lineSpan(source: Source, line: number): Span {
  const start = startOfLine(source.text, line);
  const [text = ''] = source.text.slice(start).split('\n', 1);
  return { source, start: start + text.length - text.trimStart().length, end: start + text.trimEnd().length };
}

/** Prisma gives its complaints as one coloured text, inside JSON. */
function problemsIn({ message }: Error, sources: readonly Source[], hint: string | undefined): Diagnostic[] {
  const report = stripVTControlCharacters(message.startsWith('{') ? JSON.parse(message).message : message);
  const problems = [...report.matchAll(/^error: ([\s\S]*?)\n\s*--> +(.*):(\d+)$/gm)].map(
    ([, text = '', file, line]) => {
      const source = sources.find((candidate) => candidate.file === file);
      return errorAt(source && lineSpan(source, Number(line)), text.trim().replace(/\s*\n\s*/g, ' '), hint);
    },
  );
  return problems.length > 0 ? problems : [errorAt(undefined, `Prisma cannot read the schema: ${report}`, hint)];
}

/** @throws OclError with each of Prisma's complaints at its line, and with `hint` if one is given. */
export function parseSchema(sources: readonly Source[], hint?: string): Datamodel {
  const parsed = loadParser().getDMMF({ datamodel: sources.map(({ file, text }) => [file, text]) });
  if ('error' in parsed) throw new OclError(problemsIn(parsed.error, sources, hint));
  return parsed.datamodel;
}
