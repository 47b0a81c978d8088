import { commas, type Js, js } from '../../code/javascript.js';
import type { ModelClass, Property } from '../../model/metamodel.js';
import type { EachCheck, Grouping } from '../../plan/checks.js';
import type { Planner } from '../../plan/planner.js';
import type { Expression, Variable } from '../../typecheck/tree.js';
import { lazily } from '../../values/remember.js';
import type { Context, Engine, Evaluator, Grouper } from '../engine.js';
import { groupsOf } from '../key-tree.js';
import { isReference } from '../store/discovery.js';
import { readAttribute } from './attributes.js';
import { emitExpression } from './expressions.js';
import { keyOf } from './keys.js';
import { inspectReference } from './references.js';
import { type Exit, Writer } from './writer.js';

const [OBJECT, OBJECTS, LIKE] = [js`object`, js`objects`, js`like`];

function generate<Generated>(
  parameters: readonly Js[],
  body: (writer: Writer) => void,
  alone?: ModelClass,
): Generated | undefined {
  const writer = new Writer(emitExpression, alone);
  const name = writer.script.name();
  writer.function(name, parameters, () => body(writer));
  return alone && writer.neededRun ? undefined : (writer.script.link(name) as Generated);
}

const withSelf = (self: Variable, code: Js, writer: Writer, body: () => void) =>
  writer.bind(self, { code, type: self.type, mayBeNull: false }, false, body);

function inspect(object: Js, properties: readonly Property[], writer: Writer): void {
  for (const property of properties) {
    writer.script.labelled((done) => {
      if (isReference(property)) inspectReference(object, property, done, writer);
      else readAttribute(object, property, done, writer);
    });
  }
}

/** Turns planned expressions into specialised JavaScript. */
export class Generator implements Engine {
  readonly plans = true;

  constructor(private readonly planner: Planner) {}

  evaluator(expression: Expression, variables: readonly Variable[]): Evaluator {
    const planned = this.planner.plan(expression, variables);
    const parameters = variables.map((_, index) => js`value${index}`);
    return generate(parameters, (writer) => {
      const values = variables.map(({ type }, index) => ({
        code: writer.script.let(writer.unboxed(js`value${index}`, type)),
        type,
        mayBeNull: true,
      }));
      writer.bindAll(variables, values, true, () =>
        writer.add(js`return ${writer.boxed(writer.emit(planned, js`return ${writer.invalid};`))};`),
      );
    }) as Evaluator;
  }

  /** Goes on after this code unless the object passes, and then takes `passed`. */
  private test({ body, undefinedFails }: EachCheck, self: Variable, object: Js, passed: Exit, writer: Writer): void {
    const planned = this.planner.plan(body, [self]);
    withSelf(self, object, writer, () =>
      writer.script.labelled((failed) => {
        const { code } = writer.emit(planned, undefinedFails ? failed : passed);
        writer.add(js`if (${code} ${undefinedFails ? js`=== true` : js`!== false`}) ${passed}`);
      }),
    );
  }

  filter(check: EachCheck, { self }: Context) {
    return generate([OBJECTS], (writer) => {
      const failing = writer.script.let(js`[]`);
      writer.loop(OBJECTS, (object) =>
        writer.script.labelled((passed) => {
          this.test(check, self, object, passed, writer);
          writer.add(js`${failing}.push(${object});`);
        }),
      );
      writer.add(js`return ${failing};`);
    }) as ReturnType<Engine['filter']>;
  }

  /** Names the keys of an object, or takes `exempt`. */
  private keysOf(
    { keys, where, nullsEqual }: Grouping,
    self: Variable,
    isStrict: boolean,
    exempt: Exit,
    writer: Writer,
  ): Js[] {
    const doubt = isStrict ? js`return undefined;` : exempt;
    if (where) writer.add(js`if (!${writer.defined(this.planner.plan(where, [self]), doubt).code}) ${exempt}`);
    return keys.map((written) => {
      const key = this.planner.plan(written, [self]);
      if (!nullsEqual) return keyOf(writer.defined(key, exempt), key.type, writer);
      const name = writer.script.let(js`null`);
      writer.script.labelled((asNull) =>
        writer.add(js`${name} = ${keyOf(writer.emit(key, isStrict ? doubt : asNull), key.type, writer)};`),
      );
      return name;
    });
  }

  grouper(grouping: Grouping, { self }: Context, isStrict: boolean): Grouper {
    const withKeys = (object: Js, writer: Writer, use: (keys: Js[]) => void) =>
      writer.script.labelled((exempt) =>
        withSelf(self, object, writer, () => use(this.keysOf(grouping, self, isStrict, exempt, writer))),
      );
    const all = lazily(
      () =>
        generate([OBJECTS], (writer) => {
          const [members, rows] = [writer.script.let(js`[]`), writer.script.let(js`[]`)];
          writer.loop(OBJECTS, (object) =>
            withKeys(object, writer, (keys) =>
              writer.add(js`${members}.push(${object}); ${rows}.push(${commas(keys)});`),
            ),
          );
          writer.add(js`return ${writer.constant(groupsOf)}(${members}, ${rows}, ${grouping.keys.length});`);
        }) as Grouper,
    );
    const alike = lazily(
      () =>
        generate([OBJECTS, LIKE], (writer) => {
          const members = writer.script.let(js`[]`);
          const isSame = (keys: Js[], wanted: Js[]) =>
            keys.reduce((test, key, index) => js`${test} && ${key} === ${wanted[index] ?? null}`, js`true`);
          withKeys(LIKE, writer, (wanted) =>
            writer.loop(OBJECTS, (object) =>
              withKeys(object, writer, (keys) =>
                writer.add(js`if (${isSame(keys, wanted)}) ${members}.push(${object});`),
              ),
            ),
          );
          writer.add(js`return ${members}.length > 1 ? [${members}] : [];`);
        }) as Grouper,
    );
    return (run, objects, like) => (like ? alike : all)()(run, objects, like);
  }

  inspector(properties: readonly Property[]) {
    return generate([OBJECTS], (writer) =>
      writer.loop(OBJECTS, (object) => inspect(object, properties, writer)),
    ) as ReturnType<Engine['inspector']>;
  }

  quickTest(modelClass: ModelClass, properties: readonly Property[], checks: readonly (EachCheck & Context)[]) {
    const write = (writer: Writer) => {
      writer.add(js`if (${OBJECT}.$type !== undefined) return false;`);
      inspect(OBJECT, properties, writer);
      for (const check of checks) {
        writer.script.labelled((passed) => {
          this.test(check, check.self, OBJECT, passed, writer);
          writer.add(js`return false;`);
        });
      }
      writer.add(js`return true;`);
    };
    return generate<(object: object) => boolean>([OBJECT], write, modelClass);
  }
}
