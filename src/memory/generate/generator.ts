import { type Js, js } from '../../code/javascript.js';
import type { ModelClass, Property } from '../../model/metamodel.js';
import type { DisjointCheck, EachCheck, Grouping } from '../../plan/checks.js';
import type { Planner } from '../../plan/planner.js';
import type { Expression, Variable } from '../../typecheck/tree.js';
import type { Context, Engine, Evaluator, Grouper, Sieve } from '../engine.js';
import type { Run } from '../run.js';
import { isReference } from '../store/discovery.js';
import { readAttribute } from './attributes.js';
import { generateGrouper, generateOverlapSieve } from './groups.js';
import { generate, OUTPUT, passOver } from './passes.js';
import { inspectReference } from './references.js';
import type { Writer } from './writer.js';

const [OBJECT, OBJECTS] = [js`object`, js`objects`];

function inspect(object: Js, properties: readonly Property[], writer: Writer): void {
  for (const property of properties) {
    writer.script.labelled((done) => {
      if (isReference(property)) inspectReference(object, property, done, writer);
      else readAttribute(object, property, done, writer);
    });
  }
}

/** Takes `onFailure` unless the object passes the check, which must have been planned. */
function test({ body, undefinedFails }: EachCheck, self: Variable, object: Js, onFailure: Js, writer: Writer): void {
  writer.script.labelled((passed) => {
    writer.script.labelled((failed) => {
      const { code } = writer.bindObject(self, object, () => writer.emit(body, undefinedFails ? failed : passed));
      writer.add(js`if (${code} ${undefinedFails ? js`=== true` : js`!== false`}) ${passed}`);
    });
    writer.add(onFailure);
  });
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

  filter(check: EachCheck, { context, self }: Context) {
    const planned = { ...check, body: this.planner.plan(check.body, [self]) };
    const findFailing = passOver<object[]>(context, (object, writer) => {
      test(planned, self, object, writer.attempting?.giveUp ?? js`${OUTPUT}.push(${object});`, writer);
      return undefined;
    });
    return (run: Run, objects: readonly object[]) => {
      const failing: object[] = [];
      findFailing(run, objects, failing);
      return failing;
    };
  }

  grouper({ keys, where, nullsEqual }: Grouping, context: Context, isStrict: boolean): Grouper {
    const plan = (expression: Expression) => this.planner.plan(expression, [context.self]);
    return generateGrouper({ keys: keys.map(plan), where: where && plan(where), nullsEqual }, context, isStrict);
  }

  overlapSieve({ start, end }: DisjointCheck, context: Context): Sieve {
    const plan = (expression: Expression) => this.planner.plan(expression, [context.self]);
    return generateOverlapSieve(plan(start), plan(end), context);
  }

  inspector(properties: readonly Property[]) {
    return generate([OBJECTS], (writer) =>
      writer.loop(OBJECTS, (object) => inspect(object, properties, writer)),
    ) as ReturnType<Engine['inspector']>;
  }

  quickTest(modelClass: ModelClass, properties: readonly Property[], checks: readonly (EachCheck & Context)[]) {
    const giveUp = js`return false;`;
    const write = (writer: Writer) => {
      writer.add(js`if (${OBJECT}.$type !== undefined) ${giveUp}`);
      writer.attempt(giveUp, () => {
        inspect(OBJECT, properties, writer);
        for (const check of checks)
          test({ ...check, body: this.planner.plan(check.body, [check.self]) }, check.self, OBJECT, giveUp, writer);
      });
      writer.add(js`return true;`);
    };
    return generate<(object: object) => boolean>([OBJECT], write, modelClass);
  }
}
