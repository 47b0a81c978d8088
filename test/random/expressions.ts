import type { Choices } from './choices.js';
import { allows, allowsAll, type Options } from './options.js';
import { type Path, pathsByClass } from './paths.js';
import { drawPosition, literalOf, poolOf, SPECIAL_LITERALS } from './pools.js';
import { type Production, productionsFor } from './productions/index.js';
import type { Schema } from './schema.js';
import { fillTemplate } from './template.js';
import { type Bindings, isCollection, split, TypePatterns } from './types.js';

/** A variable. One without a name is an implicit `self` or iterator. */
export interface Variable {
  readonly name: string;
  readonly type: string;
}

export interface Scope {
  /** The innermost comes last. */
  readonly variables: readonly Variable[];
  /** How many more productions may nest. */
  readonly depth: number;
}

interface Leaf {
  readonly text: string;
  readonly type: string;
  readonly weight: number;
}

/** Only these may follow an implicit source: an id's name could be captured by another class, at another type. */
const STARTS_WITH_UNIQUE_NAME = /^\.[a-z]+\d/;

/** Writes expressions whose static type is exactly the one asked for. */
export class ExpressionWriter {
  readonly types: TypePatterns;
  private readonly paths: Map<string, Path[]>;
  private readonly productions: Production[];
  private readonly matches = new Map<string, { production: Production; bindings: Bindings }[]>();
  private readonly extents: Leaf[];
  private variableCount = 0;

  constructor(
    schema: Schema,
    readonly options: Options,
  ) {
    this.types = new TypePatterns(schema, options);
    this.paths = pathsByClass(schema);
    this.productions = productionsFor(schema, options);
    this.extents = allows(options, 'allInstances')
      ? [...this.paths.keys()].flatMap((name) => this.extentsOf(name))
      : [];
  }

  add(production: Production): void {
    this.productions.push(production);
    this.matches.clear();
  }

  freshName(): string {
    return `v${++this.variableCount}`;
  }

  /** `leafChance` is the chance of stopping at a path or a literal although there is depth left. */
  write(choices: Choices, type: string, scope: Scope, leafChance = 0.3): string {
    const candidates = this.productionsOf(type);
    const nests = scope.depth > 0 && candidates.length > 0 && choices.chance(1 - leafChance);
    if (!nests) return this.leaf(choices, type, scope);
    const { production, bindings } = choices.weighted(candidates, (candidate) => candidate.production.weight);
    return fillTemplate(this, choices, production.template, bindings, { ...scope, depth: scope.depth - 1 });
  }

  /** Fills in a pattern, mostly with a type that the data in reach has. */
  chooseType(choices: Choices, pattern: string, bindings: Record<string, string>, scope: Scope): string {
    if (this.types.isOpen(pattern, bindings) && !choices.chance(0.2)) {
      const inReach = this.leavesIn(scope).filter(({ type }) => this.types.match(pattern, type, bindings));
      if (inReach.length > 0) {
        const { type } = choices.weighted(inReach, ({ weight }) => weight);
        Object.assign(bindings, this.types.match(pattern, type, bindings));
      }
    }
    return this.types.fill(choices, pattern, bindings);
  }

  /** Something to read from values of one type, as a function from a variable's name to the text that reads it. */
  key(choices: Choices, source: string, pattern: string, bindings: Record<string, string>): (name: string) => string {
    const fitting = this.pathsFrom(source).filter(({ type }) => this.types.match(pattern, type, bindings));
    if (fitting.length === 0) {
      const constant = this.literal(choices, this.types.fill(choices, pattern, bindings), { variables: [], depth: 0 });
      return () => constant;
    }
    const { suffix, type } = choices.weighted(fitting, ({ weight }) => weight);
    Object.assign(bindings, this.types.match(pattern, type, bindings));
    const folds = type === 'String' && allows(this.options, 'toLowerCase') && choices.chance(0.2);
    return (name) => `${name}${suffix}${folds ? '.toLowerCase()' : ''}`;
  }

  private productionsOf(type: string) {
    const matches =
      this.matches.get(type) ??
      (type in SPECIAL_LITERALS ? [] : this.productions).flatMap((production) => {
        const bindings = this.types.match(production.gives, type);
        return bindings ? [{ production, bindings }] : [];
      });
    this.matches.set(type, matches);
    return matches;
  }

  private extentsOf(className: string): Leaf[] {
    const text = `${className}.allInstances()`;
    const columns = this.pathsFrom(className).filter(
      ({ suffix, type }) => /^\.\w+$/.test(suffix) && !isCollection(type),
    );
    return [
      { text, type: `Set(${className})`, weight: 6 },
      ...columns.map(({ suffix, type }) => ({ text: text + suffix, type: `Bag(${type})`, weight: 1 })),
    ];
  }

  private pathsFrom(type: string): Path[] {
    const [head, first, second] = split(type);
    const parts = head === 'Tuple' ? Object.entries({ first, second }) : [];
    return [
      ...(this.paths.get(type) ?? []),
      ...parts.map(([name, part]) => ({ suffix: `.${name}`, type: part, weight: 10 })),
      { suffix: '', type, weight: this.paths.has(type) ? 5 : 30 },
    ];
  }

  private leavesIn({ variables }: Scope): Leaf[] {
    const fromVariables = variables.flatMap(({ name, type: source }, index) => {
      const emphasis = index === variables.length - 1 ? 4 : 1;
      return this.pathsFrom(source)
        .filter(({ suffix }) => name !== '' || STARTS_WITH_UNIQUE_NAME.test(suffix))
        .map(({ suffix, type, weight }) => ({
          text: name ? name + suffix : suffix.slice(1),
          type,
          weight: weight * emphasis,
        }));
    });
    return [...fromVariables, ...this.extents];
  }

  private leaf(choices: Choices, type: string, scope: Scope): string {
    const leaves = this.leavesIn(scope);
    const pickFrom = (fitting: Leaf[]) => choices.weighted(fitting, ({ weight }) => weight).text;
    const exact = leaves.filter((leaf) => leaf.type === type);
    if (exact.length > 0 && (this.paths.has(type) || choices.chance(0.8))) return pickFrom(exact);

    // Failing a Boolean or a collection of the right kind, one made from the data says more than a literal.
    const [kind, element] = split(type);
    const convertible = leaves.filter(
      (leaf) => isCollection(type) && isCollection(leaf.type) && split(leaf.type)[1] === element,
    );
    if (convertible.length > 0 && allows(this.options, `as${kind}`) && choices.chance(0.6)) {
      return `${pickFrom(convertible)}->as${kind}()`;
    }
    if (type === 'Boolean' && scope.variables.length > 0 && choices.chance(0.9)) {
      return fillTemplate(this, choices, '[Comparable] [=|<>|<|>=] [Comparable]', {}, { ...scope, depth: 0 });
    }
    return this.literal(choices, type, scope);
  }

  private literal(choices: Choices, type: string, scope: Scope): string {
    if (type in SPECIAL_LITERALS) return choices.pick(SPECIAL_LITERALS[type]);
    if (this.paths.has(type)) {
      const some = `${type}.allInstances()->any(true)`;
      return allowsAll(this.options, some)
        ? some
        : `let ${this.freshName()} : ${type} = null in v${this.variableCount}`;
    }
    const [head, first, second] = split(type);
    const part = (each: Choices, partType: string) => this.leaf(each, partType, scope);
    if (head === 'Tuple')
      return `Tuple{first = ${part(choices.branch(), first)}, second = ${part(choices.branch(), second)}}`;
    if (isCollection(type)) return `${head}{${choices.several(1, 3, (each) => part(each, first)).join(', ')}}`;
    const pool = poolOf(type, this.options);
    return literalOf(type, pool[drawPosition(choices, pool)]);
  }
}
