// What a rule itself can add to the little that a database says.
import { checksOf, type DisjointCheck, type UniqueCheck } from '../../plan/checks.js';
import { expressionsOf } from '../../sql/audit/reads.js';
import { plainUnique } from '../../sql/compile/plans.js';
import type { Rule } from '../../typecheck/program.js';
import type { Expression } from '../../typecheck/tree.js';
import { nodesOf } from '../../typecheck/walk.js';
import { asciiLowerCase } from '../../values/text.js';

export const groupingOf = (rule: Rule): UniqueCheck | DisjointCheck | undefined =>
  plainUnique(rule, { dialect: 'sqlite' }) ??
  checksOf(rule).find((check) => check.kind === 'unique' || check.kind === 'disjoint');

function pathOf(node: Expression, rule: Rule): string[] | undefined {
  if (node.kind === 'variable') return node.variable === rule.self ? [] : undefined;
  if (node.kind !== 'property') return undefined;
  const before = pathOf(node.source, rule);
  return before && [...before, node.property.name];
}

/** The paths from the object that its key, or else the whole rule, reads. */
export function pathsOf(rule: Rule): string[] {
  const grouping = groupingOf(rule);
  const ranges = grouping?.kind === 'disjoint' ? [grouping.start, grouping.end] : [];
  const nodes = (grouping ? [...ranges, ...grouping.keys] : expressionsOf(rule)).flatMap((each) => [...nodesOf(each)]);
  const paths = new Set(nodes.map((node) => pathOf(node, rule)?.join('.') ?? ''));
  return [...paths].filter((path) => path !== '' && ![...paths].some((longer) => longer.startsWith(`${path}.`)));
}

/** The columns of the object's own row that the key is, if it is nothing more. */
function columnsOf(key: Expression): readonly string[] | undefined {
  if (key.kind !== 'property') return undefined;
  const { source, property } = key;
  if (source.kind !== 'variable') {
    const isWholeId = property.owner.id.length === 1 && property.owner.id[0] === property;
    return isWholeId ? columnsOf(source) : undefined;
  }
  const { storage } = property;
  return storage.kind === 'column' ? [storage.column] : storage.kind === 'foreignKey' ? storage.columns : undefined;
}

const asSet = (names: readonly string[]) => JSON.stringify([...new Set(names.map(asciiLowerCase))].sort());

/** SQLite names an index on plain columns by them, as `table.column`, so partial ones that share them can't be told apart. */
export function rulesUniqueOn(columns: readonly string[], rules: readonly Rule[]): Rule[] {
  const candidates = rules.flatMap((rule) => {
    const grouping = groupingOf(rule);
    if (grouping?.kind !== 'unique') return [];
    const own = grouping.keys.map(columnsOf);
    if (!own.every((each) => each !== undefined)) return [];
    const qualified = own.flat().map((column) => `${rule.context.storage.table?.name}.${column}`);
    return asSet(qualified) === asSet(columns) ? [{ rule, isCertain: !grouping.where }] : [];
  });
  const certain = candidates.filter(({ isCertain }) => isCertain);
  return (certain.length > 0 ? certain : candidates).map(({ rule }) => rule);
}
