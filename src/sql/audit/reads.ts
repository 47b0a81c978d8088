import type { ModelClass, Property } from '../../model/metamodel.js';
import { checksOf } from '../../plan/checks.js';
import { expressionsIn } from '../../plan/footprint.js';
import type { Rule } from '../../typecheck/program.js';
import type { Expression } from '../../typecheck/tree.js';
import { nodesReachedFrom } from '../../typecheck/walk.js';
import type { Catalog } from '../catalog.js';
import { checkMapping } from '../introspect/check-mapping.js';

/** The expressions that decide a rule's verdict. */
export const expressionsOf = (rule: Rule): Expression[] => checksOf(rule).flatMap(expressionsIn);

/** The properties that the expressions read. Throws unless the database has them, and the classes, as the model says. */
export function propertiesRead(
  expressions: readonly Expression[],
  contexts: readonly ModelClass[],
  catalog: Catalog,
): Property[] {
  const nodes = [...nodesReachedFrom(...expressions)];
  const properties = [...new Set(nodes.flatMap((node) => (node.kind === 'property' ? [node.property] : [])))];
  const classes = [
    ...contexts,
    ...nodes.flatMap((node) => (node.kind === 'allInstances' ? [node.class] : [])),
    ...properties.flatMap(({ target }) => target ?? []),
  ];
  checkMapping(catalog, new Set(classes), properties);
  return properties;
}
