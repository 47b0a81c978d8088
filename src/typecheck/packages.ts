import type { Metamodel } from '../model/metamodel.js';
import { type Type, typeName } from '../model/types.js';
import type * as ast from '../syntax/ast.js';
import { remember } from '../values/remember.js';
import type { Scope } from './scope.js';
import type { Expression } from './tree.js';

const namesakesByModel = new WeakMap<Metamodel, Map<string, string[]>>();

/** The types whose names end in `name`, if the model qualifies any of them with a package. */
export function namesakesOf(name: string, model: Metamodel): readonly string[] {
  const qualified = remember(namesakesByModel, model, () => {
    const found = new Map<string, string[]>();
    for (const full of [...model.classes.keys(), ...model.enums.keys()]) {
      if (full.includes('::')) remember(found, full.slice(full.lastIndexOf('::') + 2), () => []).push(full);
    }
    return found;
  }).get(name);
  return qualified && (model.classes.has(name) || model.enums.has(name)) ? [name, ...qualified] : (qualified ?? []);
}

/** Looks in the package, then in those around it. A path may leave out its outer packages if one type is left. */
export function chooseNamesake(
  namesakes: readonly string[],
  path: readonly string[],
  within: readonly string[],
): string | undefined {
  if (namesakes.length === 1) return namesakes[0];
  for (let depth = within.length; depth >= 0; depth--) {
    const wanted = [...within.slice(0, depth), ...path].join('::');
    if (namesakes.includes(wanted)) return wanted;
    const ending = namesakes.filter((name) => name.endsWith(`::${wanted}`));
    if (ending.length > 0) return ending.length === 1 ? ending[0] : undefined;
  }
  return undefined;
}

/** The package of a context's class, as far as the model or the rules tell it. */
export function packageOf(context: ast.Context, type: Type | undefined): readonly string[] {
  const declared = type?.kind === 'class' ? typeName(type).split('::').slice(0, -1) : [];
  if (declared.length > 0) return declared;
  const written = context.class.qualifiers.map(({ text }) => text);
  const around = context.package ?? [];
  // A path may repeat the package that it stands in.
  return written[0] === around[0] && written.length > 0 ? written : [...around, ...written];
}

/** Reports a name that was not found because several packages have it. */
export function ambiguity({ text, span }: ast.Name, scope: Scope): Expression | undefined {
  const namesakes = namesakesOf(text, scope.globals.model);
  if (namesakes.length < 2) return undefined;
  return scope.error(span, `several packages have a type '${text}'`, `write ${namesakes.join(' or ')}`);
}
