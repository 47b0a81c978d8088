import { OclError } from '../../src/diagnostics/error.js';
import type { Metamodel, ModelClass, Property } from '../../src/model/metamodel.js';

export function classOf(model: Metamodel, name: string): ModelClass {
  const found = model.classes.get(name);
  if (!found) throw new Error(`no class ${name} among ${[...model.classes.keys()]}`);
  return found;
}

/** The property that `Class.property` names. */
export function propertyOf(model: Metamodel, fullName: string): Property {
  const [className = '', name = ''] = fullName.split('.');
  const found = classOf(model, className).properties.get(name);
  if (!found) throw new Error(`no property ${fullName}`);
  return found;
}

export function diagnosticsOf(action: () => unknown): OclError['diagnostics'] {
  try {
    action();
  } catch (error) {
    if (error instanceof OclError) return error.diagnostics;
    throw error;
  }
  throw new Error('expected an OclError');
}

export const namesOf = (named: Iterable<{ name: string }>): string[] => [...named].map(({ name }) => name);
