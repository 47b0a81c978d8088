import type { PropertyDefinition } from '../definition.js';
import type { Problems } from '../problems.js';
import { UNREADABLE_TYPE } from '../shape.js';
import { type DeclaredType, readType, type TypeScope } from '../type-text.js';
import { innermostOf, isNumber, OCL_INVALID, typeName } from '../types.js';
import { type DraftClass, DraftProperty } from './draft.js';

const UNREADABLE: DeclaredType = { type: OCL_INVALID, optional: true };

function declaredType(text: string, scope: TypeScope, report: (message: string, hint?: string) => void): DeclaredType {
  if (text === UNREADABLE_TYPE) return UNREADABLE;
  const read = readType(text, scope);
  if (!('problem' in read)) return read;
  report(read.problem, read.hint);
  return UNREADABLE;
}

function sameType(left: DraftProperty, right: DraftProperty): boolean {
  const signature = ({ type, optional }: DraftProperty): string => {
    const value = innermostOf(type);
    return [typeName(type), value.kind, optional, isNumber(value) && [value.precision, value.scale]].join();
  };
  return left.unreadable || right.unreadable || signature(left) === signature(right);
}

function checkBounds({ min, max, many, unreadable, place }: DraftProperty, problems: Problems): void {
  if ((min ?? max) !== undefined && !many && !unreadable) {
    problems.add(place, "'min' and 'max' bound the size of a collection", 'to bound a value, write a rule');
  } else if (min !== undefined && max !== undefined && min > max) {
    problems.add(place, `'min' (${min}) is greater than 'max' (${max})`, 'swap them');
  }
}

function checkRedeclaration(again: DraftProperty, inherited: DraftProperty, problems: Problems): void {
  const hint = `declare it only in ${inherited.owner.name}, or give it another name`;
  if (!sameType(again, inherited)) {
    const types = `is ${again.definition.type} here, but ${inherited.definition.type} in ${inherited.owner.name}`;
    problems.add(again.place, `'${again.name}' ${types}`, hint);
    return;
  }
  const settings = new Map(Object.entries(inherited.definition));
  for (const [setting, value] of Object.entries(again.definition)) {
    if (setting === 'type' || JSON.stringify(value) === JSON.stringify(settings.get(setting))) continue;
    problems.add(again.place, `a subclass cannot change the '${setting}' of ${inherited.fullName}`, hint);
  }
}

/** Gives a class its inherited and declared properties. Its parents must have theirs. */
export function resolveProperties(owner: DraftClass, scope: TypeScope, problems: Problems): void {
  for (const [name, inherited] of owner.parents.flatMap((parent) => [...parent.properties])) {
    if (!owner.properties.has(name)) owner.properties.set(name, inherited);
  }
  for (const [name, given] of Object.entries(owner.definition.properties ?? {})) {
    const definition: PropertyDefinition = typeof given === 'string' ? { type: given } : given;
    const report = (message: string, hint?: string) =>
      problems.add([...owner.place, 'properties', name], message, hint);
    if (name === '') report('a property needs a name');
    if ((definition.key ?? name) === '$type') report("'$type' names an object's class", 'choose another name');
    const property = new DraftProperty(name, owner, declaredType(definition.type, scope, report), definition);
    checkBounds(property, problems);
    const inherited = owner.properties.get(name);
    if (inherited) checkRedeclaration(property, inherited, problems);
    else owner.properties.set(name, property);
  }
}

/** Two parents may each bring a property of one name, as long as nothing could tell the two apart. */
export function checkInheritedClashes(child: DraftClass, problems: Problems): void {
  for (const [name, inherited] of child.parents.flatMap((parent) => [...parent.properties])) {
    const kept = child.properties.get(name);
    if (!kept || kept === inherited) continue;
    if (sameType(kept, inherited) && kept.key === inherited.key && !kept.opposite && !inherited.opposite) continue;
    const describe = ({ fullName, definition, opposite }: DraftProperty) =>
      `${fullName} (${definition.type}${opposite ? `, opposite of ${opposite.fullName}` : ''})`;
    problems.add(child.place, `${describe(kept)} clashes with ${describe(inherited)}`, 'rename one of them');
  }
}
