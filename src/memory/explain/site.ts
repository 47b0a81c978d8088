import { textOf } from '../../diagnostics/span.js';
import { oclAsSet, oclAsType } from '../../stdlib/any.js';
import { closure, collect } from '../../stdlib/iterators.js';
import { binding } from '../../typecheck/build.js';
import type { Expression, Variable } from '../../typecheck/tree.js';
import { forEachChild, freeVariables, isRecursive, uses } from '../../typecheck/walk.js';
import type { Instance } from '../../values/instance.js';
import type { Value } from '../../values/value.js';

/** Gives the value of an expression over `self` for one subject, or undefined where a back end can't tell. */
export type Probe<Subject> = (subject: Subject) => Value | undefined;

export interface Reason {
  readonly text: string;
  readonly paths: readonly string[];
  readonly related: readonly Instance[];
  /** The text starts with `for` and the element that it is about. */
  readonly isForElement?: boolean;
}

export type Explain<Subject> = (subject: Subject) => Reason;

const LONGEST_QUOTE = 90;

/** Source text without its comments and line breaks, cut if it is long. */
export function onOneLine(written: string): string {
  const text = written.replace(/('(?:[^'\\]|\\.)*')|(?:\s|--.*)+/g, (_, literal) => literal ?? ' ');
  return text.length > LONGEST_QUOTE ? `${text.slice(0, LONGEST_QUOTE - 1)}…` : text;
}

export const quote = ({ span }: Expression): string => onOneLine(textOf(span));

type Paths = ReadonlyMap<Variable, string | undefined>;

/** The path from `self` that the node's value, or its elements, are found under. */
function pathOf(node: Expression, paths: Paths): string | undefined {
  if (node.kind === 'variable') return paths.get(node.variable);
  if (node.kind === 'property') {
    const source = pathOf(node.source, paths);
    return source === undefined ? undefined : `${source}${source && '.'}${node.property.name}`;
  }
  if (node.kind === 'iterator' && node.type.kind === 'collection') {
    const source = pathOf(node.source, paths);
    return node.iterator === collect ? pathOf(node.body, new Map(paths).set(node.variable, source)) : source;
  }
  const keepsSource =
    node.kind === 'call' && (node.type.kind === 'collection' || [oclAsSet, oclAsType].includes(node.operation));
  return keepsSource && node.operands[0] ? pathOf(node.operands[0], paths) : undefined;
}

function collectPaths(node: Expression, paths: Paths, found: Set<string>): void {
  const path = node.kind === 'property' || node.kind === 'variable' ? pathOf(node, paths) : undefined;
  if (path) found.add(path);
  if (node.kind === 'invoke' && !isRecursive(node.definition)) {
    const { parameters, body } = node.definition;
    const origins = node.operands.map((operand) => pathOf(operand, paths));
    collectPaths(body, new Map(parameters.map((parameter, index) => [parameter, origins[index]])), found);
  }
  // The step of a closure is taken any number of times, so `parent->closure(parent)` is about `parent` alone.
  const step =
    node.kind === 'iterator' && node.iterator === closure && pathOf(node.body, new Map([[node.variable, '']]));
  if (step && step === pathOf(node.source, paths)) {
    found.add(step);
    return;
  }
  const origin = node.kind === 'let' ? node.value : 'source' in node ? node.source : undefined;
  forEachChild(node, (child, [variable]) =>
    collectPaths(child, variable ? new Map(paths).set(variable, origin && pathOf(origin, paths)) : paths, found),
  );
}

/** A place inside a rule. It asks a back end for values there, by wrapping each question in the bindings around it. */
export class Site<Subject> {
  private constructor(
    private readonly prepare: (expression: Expression) => Probe<Subject>,
    private readonly paths: Paths,
    private readonly definitions: ReadonlyMap<Variable, [Expression, Site<Subject>] | undefined> = new Map(),
  ) {}

  static at<Subject>(self: Variable, prepare: (expression: Expression) => Probe<Subject>): Site<Subject> {
    return new Site(prepare, new Map([[self, '']]));
  }

  /** The back end prepares the expression when its value is first needed. */
  probe(expression: Expression): Probe<Subject> {
    if (expression.kind === 'literal') return () => expression.value;
    let probe: Probe<Subject> | undefined;
    return (subject) => {
      probe ??= this.prepare(expression);
      return probe(subject);
    };
  }

  /** `origin` is what the variable's paths start from: the collection, for an element of it. */
  with(variable: Variable, value: Expression, origin = value): Site<Subject> {
    const prepare = (expression: Expression) =>
      this.prepare(uses(expression, variable) ? binding(variable, value, expression) : expression);
    const paths = new Map(this.paths).set(variable, pathOf(origin, this.paths));
    return new Site(
      prepare,
      paths,
      new Map(this.definitions).set(variable, origin === value ? [value, this] : undefined),
    );
  }

  /** What a variable was set to, and where. An element of a collection has no such thing. */
  definitionOf(variable: Variable): [Expression, Site<Subject>] | undefined {
    return this.definitions.get(variable);
  }

  /** The longest paths from `self` that the nodes read. */
  pathsIn(...nodes: Expression[]): string[] {
    const found = new Set<string>();
    for (const node of nodes) {
      collectPaths(node, this.paths, found);
      for (const variable of freeVariables(node)) {
        const [value, site] = this.definitionOf(variable) ?? [];
        if (value && site) for (const path of site.pathsIn(value)) found.add(path);
      }
    }
    return [...found].filter((path) => ![...found].some((other) => other.startsWith(`${path}.`)));
  }
}
