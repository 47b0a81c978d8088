import { pascalCase } from '../../model/names.js';
import { BUILT_IN_PREFIX } from '../../model/type-text.js';

const BUILT_IN: readonly (readonly [RegExp, string])[] = [
  [/^(?:bool(?:ean)?|tinyint\(1\))$/, 'Boolean'],
  [/^(?:(?:unsigned big |tiny|small|medium|big)?int(?:eger|[248])?|(?:small|big)?serial|year)\b/, 'Integer'],
  [/^(?:dec(?:imal)?|numeric|fixed)\b/, 'Decimal'],
  [/^(?:float[48]?|double|real)\b/, 'Real'],
  [
    /^(?:n?(?:var)?char|(?:national |native |varying )?(?:character|varchar)|(?:tiny|medium|long|ci)?text|clob|uuid)\b/,
    'String',
  ],
  [/^(?:datetime|timestamp(?:tz)?)\b/, 'DateTime'],
  [/^date$/, 'Date'],
];

/** A column as an ORM declares it. */
export interface DeclaredColumn {
  /** In SQL, such as `numeric(10,2)`. Of an array, the type of its elements. */
  readonly type: string;
  readonly isOptional: boolean;
  readonly isArray?: boolean;
  readonly enumeration?: { readonly name: string; readonly literals: readonly string[] };
}

/** Spells the types of a model's columns, and collects their enums. */
export class TypeNames {
  readonly enums = new Map<string, readonly string[]>();

  constructor(private readonly classNames: ReadonlySet<string>) {}

  typeOf({ type, isOptional, isArray, enumeration }: DeclaredColumn): string {
    const name = enumeration ? this.enumNamed(enumeration) : this.builtIn(type.toLowerCase());
    if (isArray && name !== 'Unsupported') return `Sequence(${name}?)`;
    return isOptional ? `${name}?` : name;
  }

  private builtIn(type: string): string {
    const name = BUILT_IN.find(([spelling]) => spelling.test(type))?.[1] ?? 'Unsupported';
    const [, precision, scale = 0] = /\((\d+)(?:, ?(\d+))?\)/.exec(type) ?? [];
    if (name === 'Decimal' && precision) return `Decimal(${precision},${scale})`;
    return this.classNames.has(name) ? BUILT_IN_PREFIX + name : name;
  }

  private enumNamed({ name, literals }: NonNullable<DeclaredColumn['enumeration']>): string {
    if (literals.length === 0 || literals.includes('')) return this.builtIn('text');
    const wanted = pascalCase(name.replace(/[()?:]/g, '_'));
    const isFree = (candidate: string) =>
      !this.classNames.has(candidate) &&
      !BUILT_IN.some(([, builtIn]) => builtIn === candidate) &&
      JSON.stringify(this.enums.get(candidate) ?? literals) === JSON.stringify(literals);
    let chosen = wanted;
    for (let number = 1; !isFree(chosen); number++) chosen = `${wanted}Enum${number > 1 ? number : ''}`;
    this.enums.set(chosen, literals);
    return chosen;
  }

  /** The part of a model that declares the enums. */
  get declarations(): { enums?: Record<string, readonly string[]> } {
    return this.enums.size > 0 ? { enums: Object.fromEntries(this.enums) } : {};
  }
}
