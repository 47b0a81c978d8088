import type { Report } from '../memory/report.js';
import type { ModelClass } from '../model/metamodel.js';

/** One thing that is wrong with a value. */
export interface SchemaIssue {
  /** The message of the violation. */
  readonly message: string;
  /** The keys that lead to the value at fault. */
  readonly path?: readonly string[];
}

/** Version 1 of the Standard Schema interface (standardschema.dev). */
export interface StandardSchema<Value> {
  /** Where a library that accepts Standard Schemas looks for the validator. */
  readonly '~standard': {
    readonly version: 1;
    readonly vendor: string;
    readonly validate: (
      value: unknown,
    ) => { readonly value: Value; readonly issues?: undefined } | { readonly issues: readonly SchemaIssue[] };
    readonly types?: { readonly input: Value; readonly output: Value };
  };
}

export function standardSchema<Value>(
  validate: (object: object) => Report,
  modelClass?: ModelClass,
): StandardSchema<Value> {
  // A form shows an issue at one field, and only the first step of a path is a field of this object.
  function fieldOf(path: string): string {
    const [name = path] = path.split('.');
    return modelClass?.properties.get(name)?.key ?? name;
  }
  return {
    '~standard': {
      version: 1,
      vendor: 'ocl-check',
      validate(value) {
        if (typeof value !== 'object' || value === null || Array.isArray(value))
          return { issues: [{ message: 'expected an object' }] };
        const errors = validate(value).violations.filter(({ severity }) => severity === 'error');
        const issues = errors.map(({ message, paths: [path] }) =>
          path ? { message, path: [fieldOf(path)] } : { message },
        );
        return issues.length > 0 ? { issues } : { value: value as Value };
      },
    },
  };
}
