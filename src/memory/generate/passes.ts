import { type Js, js } from '../../code/javascript.js';
import type { ModelClass } from '../../model/metamodel.js';
import { lazily, remember } from '../../values/remember.js';
import type { Run } from '../run.js';
import { asObject } from '../store/listing.js';
import { emitExpression } from './expressions.js';
import { Writer } from './writer.js';

/** Undefined where code that was to do without a run needs one. */
export function generate<Generated>(
  parameters: readonly Js[],
  body: (writer: Writer) => void,
  alone?: ModelClass,
): Generated | undefined {
  const writer = new Writer(emitExpression, alone);
  const name = writer.script.name();
  writer.function(name, parameters, () => body(writer));
  return alone && writer.neededRun ? undefined : (writer.script.link(name) as Generated);
}

/** The name under which a pass has whatever it is to fill. */
export const OUTPUT = js`output`;

/** Ends a thorough step, and with it the pass, without a result. */
export const ABANDON = js`return -1;`;

/** Writes what is done for one object. It may give a statement that records the result, once that is sure. */
type Step = (object: Js, writer: Writer) => Js | undefined;

/** Gives the index of the first object that it has not dealt with. */
type Stretch<Output> = (run: Run, objects: readonly object[], from: number, to: number, output: Output) => number;

/** A function that is called again gets better machine code than one that is replaced in the middle of its loop. */
const LONGEST_STRETCH = 4096;

/** An attempt if `isUnlisted` is given, and else thorough. */
function stretch<Output>(modelClass: ModelClass, step: Step, isUnlisted?: Writer['isUnlisted']): Stretch<Output> {
  const isAttempt = isUnlisted !== undefined;
  const [objects, from, to] = [js`objects`, js`from`, js`to`];
  return generate([objects, from, to, OUTPUT], (writer) => {
    if (isUnlisted) writer.isUnlisted = isUnlisted;
    const each = (object: Js, index: Js) => {
      const refuse = js`${writer.constant(asObject)}(${object}, ${writer.constant(modelClass)});`;
      const giveUp = js`return ${index};`;
      writer.add(
        js`if (${object}?.constructor !== Object && (typeof ${object} !== 'object' || ${object} === null)) ${isAttempt ? giveUp : refuse}`,
      );
      const record = isAttempt ? writer.attempt(giveUp, () => step(object, writer)) : step(object, writer);
      if (record) writer.add(record);
    };
    writer.loop(objects, each, from, to);
    writer.add(js`return ${to};`);
  }) as Stretch<Output>;
}

/** Gives an attempt that suits the run. One is written for each way in which runs list the classes that it meets. */
function attempts<Output>(modelClass: ModelClass, step: Step): (run: Run) => Stretch<Output> {
  const written: { assumed: [ModelClass, boolean][]; attempt: Stretch<Output> }[] = [];
  return ({ store: { population } }) => {
    for (const { assumed, attempt } of written)
      if (assumed.every(([met, answer]) => population.isUnlisted(met) === answer)) return attempt;
    const answers = new Map<ModelClass, boolean>();
    const attempt = stretch<Output>(modelClass, step, (met) =>
      remember(answers, met, () => population.isUnlisted(met)),
    );
    written.push({ assumed: [...answers], attempt });
    return attempt;
  };
}

/**
 * Takes a step for each object: as an attempt, and thoroughly where that gives up. While attempts keep failing, ever
 * more objects go without one. The result is false if the pass was abandoned.
 */
export function passOver<Output>(modelClass: ModelClass, step: Step) {
  const attemptFor = attempts<Output>(modelClass, step);
  const thorough = lazily(() => stretch<Output>(modelClass, step));
  return (run: Run, objects: readonly object[], output: Output): boolean => {
    const attempt = attemptFor(run);
    let done = 0;
    let stride = 1;
    while (done >= 0 && done < objects.length) {
      const end = Math.min(done + LONGEST_STRETCH, objects.length);
      const reached = attempt(run, objects, done, end, output);
      stride = reached === done ? Math.min(2 * stride, LONGEST_STRETCH) : 1;
      done = reached === end ? end : thorough()(run, objects, reached, Math.min(reached + stride, end), output);
    }
    return done >= 0;
  };
}
