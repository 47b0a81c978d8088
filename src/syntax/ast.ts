import type { Span } from '../diagnostics/span.js';

interface Node {
  readonly span: Span;
}

/** An identifier, with any `_'…'` escaping undone. */
export interface Name extends Node {
  readonly text: string;
}

/** `a::b::c`, as its qualifiers `a`, `b` and its name `c`. */
export interface Path extends Node {
  readonly qualifiers: readonly Name[];
  readonly name: Name;
}

export type CollectionKeyword = 'Set' | 'Bag' | 'Sequence' | 'OrderedSet' | 'Collection';

export type TypeExpression = Node &
  (
    | { readonly kind: 'named'; readonly path: Path; readonly precision?: number; readonly scale?: number }
    | { readonly kind: 'collection'; readonly collection: CollectionKeyword; readonly element?: TypeExpression }
    | { readonly kind: 'tuple'; readonly parts: readonly Declaration[] }
  );

export interface Declaration extends Node {
  readonly name: Name;
  readonly type?: TypeExpression;
}

export interface Binding extends Declaration {
  readonly value: Expression;
}

export type BinaryOperator = 'implies' | 'xor' | '=' | '<>' | '<' | '<=' | '>' | '>=' | '+' | '-' | '*' | '/';

/** The `.`, `->`, `?.` or `?->` that leads from a source to a feature. */
export interface Navigation {
  readonly source: Expression;
  readonly arrow: boolean;
  readonly safe: boolean;
  readonly operatorSpan: Span;
}

/** A variable, a type, an enum literal, or a property. With an arrow it is a call that lacks its `()`. */
export interface NameExpression extends Node {
  readonly kind: 'name';
  readonly via?: Navigation;
  readonly path: Path;
  /** `name[a, b]`: the keys of a qualified association. */
  readonly keys?: readonly Expression[];
  readonly atPre: boolean;
}

/** Any call without declared variables, so also an iterator with an implicit one: `books->select(pages > 0)`. */
export interface CallExpression extends Node {
  readonly kind: 'call';
  readonly via?: Navigation;
  readonly path: Path;
  readonly arguments: readonly Expression[];
  readonly atPre: boolean;
}

/** A call with a `|` in it. `variables` is empty only in `iterate(total = 0 | …)`. */
export interface IteratorExpression extends Node {
  readonly kind: 'iterator';
  readonly via?: Navigation;
  readonly name: Name;
  readonly variables: readonly Declaration[];
  readonly accumulator?: Binding;
  readonly body: Expression;
}

/** An element of a collection literal, or with `last` the range `first..last`. */
export interface CollectionItem {
  readonly first: Expression;
  readonly last?: Expression;
}

/** Parentheses leave no node. A node's span covers those around its children, and not those around itself. */
export type Expression =
  | NameExpression
  | CallExpression
  | IteratorExpression
  | (Node &
      (
        | { readonly kind: 'null' | 'invalid' | 'unlimited' }
        | { readonly kind: 'boolean'; readonly value: boolean }
        | { readonly kind: 'number'; readonly text: string }
        | { readonly kind: 'string'; readonly value: string }
        | {
            readonly kind: 'collection';
            readonly collection: CollectionKeyword;
            readonly element?: TypeExpression;
            readonly items: readonly CollectionItem[];
          }
        | { readonly kind: 'tuple'; readonly parts: readonly Binding[] }
        /** A collection or tuple type where a value could stand, as in `oclIsKindOf(Set(Integer))`. */
        | { readonly kind: 'type'; readonly type: TypeExpression }
        | { readonly kind: 'unary'; readonly operator: 'not' | '-'; readonly operand: Expression }
        | {
            readonly kind: 'binary';
            readonly operator: BinaryOperator;
            readonly operatorSpan: Span;
            readonly left: Expression;
            readonly right: Expression;
          }
        /** A whole run of one connective, so that thousands of terms make no deep tree. */
        | { readonly kind: 'junction'; readonly operator: 'and' | 'or'; readonly operands: readonly Expression[] }
        | {
            readonly kind: 'if';
            readonly condition: Expression;
            readonly whenTrue: Expression;
            readonly whenFalse: Expression;
          }
        | { readonly kind: 'let'; readonly bindings: readonly Binding[]; readonly body: Expression }
        /** `target^signal(…)` or `target^^signal(…)`. An argument that is `undefined` was written `?`. */
        | {
            readonly kind: 'message';
            readonly operator: '^' | '^^';
            readonly target: Expression;
            readonly name: Name;
            readonly arguments: readonly (Expression | undefined)[];
          }
      ));

/** A clause's span runs from its `@warning` or keyword to the end of its last token. */
interface Named extends Node {
  readonly name?: Name;
  readonly message?: Expression;
  readonly warning: boolean;
}

interface Deferrable extends Named {
  readonly deferred: boolean;
}

export type RuleClause =
  | (Named & { readonly kind: 'inv'; readonly body: Expression })
  | (Named & { readonly kind: 'check'; readonly body: Expression })
  | (Deferrable & {
      readonly kind: 'unique';
      readonly keys: readonly Expression[];
      readonly where?: Expression;
      readonly nullsEqual: boolean;
    })
  /** `keys` is empty without `by`. */
  | (Deferrable & {
      readonly kind: 'distinct';
      readonly collection: Expression;
      readonly keys: readonly Expression[];
    })
  /** `keys` is empty without `per`. */
  | (Deferrable & {
      readonly kind: 'disjoint';
      readonly start: Expression;
      readonly end: Expression;
      readonly keys: readonly Expression[];
      readonly where?: Expression;
    });

/** `def: name : Type = body`, or with `parameters` an operation. */
export interface DefinitionClause extends Node {
  readonly kind: 'def';
  readonly isStatic: boolean;
  readonly name: Name;
  readonly parameters?: readonly Declaration[];
  readonly type?: TypeExpression;
  readonly body: Expression;
}

export interface FeatureClause<Kind extends string> extends Named {
  readonly kind: Kind;
  readonly body: Expression;
}

export type Context = Node & {
  /** The path of the `package` blocks around it, if there are any. */
  readonly package?: readonly string[];
} & (
    | {
        readonly kind: 'class';
        readonly selfName?: Name;
        readonly class: Path;
        readonly clauses: readonly (RuleClause | DefinitionClause)[];
      }
    | {
        readonly kind: 'property';
        readonly class: Path;
        readonly name: Name;
        readonly type?: TypeExpression;
        readonly clauses: readonly FeatureClause<'init' | 'derive'>[];
      }
    | {
        readonly kind: 'operation';
        readonly class: Path;
        readonly name: Name;
        readonly parameters: readonly Declaration[];
        readonly type?: TypeExpression;
        readonly clauses: readonly FeatureClause<'pre' | 'post' | 'body'>[];
      }
  );

/** `import`, `include` or `library`. The target is a string's value, or a path joined by `::`. */
export interface Import extends Node {
  readonly alias?: Name;
  readonly target: string;
}

/** A rules file. Its packages leave no node: each context notes those around it. */
export interface Document {
  readonly imports: readonly Import[];
  readonly contexts: readonly Context[];
}
