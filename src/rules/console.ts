import type { Diagnostic } from '../diagnostics/diagnostic.js';
import { fail, OclError } from '../diagnostics/error.js';
import { withinStack } from '../diagnostics/limits.js';
import type { Run } from '../memory/run.js';
import { idOf } from '../memory/violations.js';
import type { Metamodel, ModelClass } from '../model/metamodel.js';
import { collectionOf, innermostOf, instanceOf, type Type } from '../model/types.js';
import { operationNames } from '../typecheck/calls.js';
import { propertyNames } from '../typecheck/features.js';
import type { Globals } from '../typecheck/scope.js';
import { typeNames } from '../typecheck/type-names.js';
import type { Instance } from '../values/instance.js';
import { printValue } from '../values/print.js';
import type { Objects, RuleSet, RunOptions } from './api.js';
import { classNamed } from './arguments.js';
import { compileQuery } from './queries.js';
import { CompiledRules } from './rule-set.js';

export interface ConsoleOptions extends RunOptions {
  /** The id is text, with the parts of a composite one separated by commas. */
  readonly self?: { readonly class: string; readonly id: string };
}

export interface Console {
  evaluate(text: string): { literal: string; warnings: Diagnostic[] };
  complete(lineSoFar: string): [completions: string[], prefix: string];
}

function findSelf(
  { class: className, id }: NonNullable<ConsoleOptions['self']>,
  model: Metamodel,
  { store }: Run,
): Instance {
  const modelClass = classNamed(className, model);
  const instances = store.population.extent(modelClass).map((object) => store.population.instance(object, modelClass));
  const isWanted = (instance: Instance) =>
    String(idOf(instance)) === id.replace(/^\((.*)\)$/, '$1').replaceAll(', ', ',') ||
    printValue(instance).endsWith(`#${id}`);
  const [first] = instances;
  return (
    instances.find(isWanted) ??
    fail(
      `there is no ${modelClass.name}#${id}`,
      first ? `the first is ${printValue(first)}` : 'that class has no objects',
    )
  );
}

/** The type of the longest expression that ends where the text does. */
function typeAtEnd(text: string, context: ModelClass | undefined, globals: Globals): Type | undefined {
  for (const { index } of text.matchAll(/(?<![\w.>:])[\w('"]/g)) {
    try {
      return compileQuery(text.slice(index), context, globals).body.type;
    } catch (error) {
      if (!(error instanceof OclError)) throw error;
    }
  }
  return undefined;
}

function namesAfter(before: string, operator: string, context: ModelClass | undefined, globals: Globals): string[] {
  const { model, parameters } = globals;
  const everyProperty = [...model.classes.values()].flatMap((each) => propertyNames(instanceOf(each), globals));
  if (!operator) {
    const own = context ? ['self', ...propertyNames(instanceOf(context), globals)] : [];
    return [...own, ...(before.includes('(') ? everyProperty : []), ...parameters.keys(), ...typeNames(model)];
  }
  const type = typeAtEnd(before, context, globals);
  if (type?.kind === 'OclType')
    return type.denotes?.kind === 'enum' && operator === '::'
      ? [...type.denotes.enumeration.literals]
      : ['allInstances'];
  if (operator === '->')
    return operationNames(
      type?.kind === 'collection' ? type : collectionOf('Sequence', { kind: 'OclVoid' }),
      'arrow',
      globals,
    );
  return type
    ? [...propertyNames(innermostOf(type), globals), ...operationNames(innermostOf(type), 'dot', globals)]
    : everyProperty;
}

/** Completes the name at the end of a line, by the type of what stands before it. */
export function complete(line: string, context: ModelClass | undefined, globals: Globals): [string[], string] {
  const [, before = '', operator = '', prefix = ''] = /^(.*?)(?:\??(\.|->|::))?([\p{L}\p{N}_]*)$/su.exec(line) ?? [];
  return [
    [...new Set(namesAfter(before, operator, context, globals))].filter((name) => name.startsWith(prefix)).sort(),
    prefix,
  ];
}

/** Evaluates one expression after another over the same objects. */
export function openConsole(ruleSet: RuleSet, objects: Objects, options: ConsoleOptions = {}): Console {
  const rules = CompiledRules.of(ruleSet);
  const { globals } = rules.program;
  const run = rules.open({ objects, isComplete: true }, options);
  const instance = options.self && findSelf(options.self, globals.model, run);
  return {
    evaluate(text) {
      const { self, body, warnings } = compileQuery(text, instance?.modelClass, globals);
      const evaluate = () => rules.engine.evaluator(body, self ? [self] : [])(run, instance ?? null);
      return {
        literal: withinStack(() => printValue(evaluate(), body.type), body.span),
        warnings,
      };
    },
    complete: (line) => complete(line, instance?.modelClass, globals),
  };
}
