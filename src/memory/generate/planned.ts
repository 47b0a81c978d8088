import { commas, type Js, js } from '../../code/javascript.js';
import { commonType } from '../../model/conformance.js';
import { elementOf, type Type } from '../../model/types.js';
import type { Expression, Node } from '../../typecheck/tree.js';
import { nodesOf } from '../../typecheck/walk.js';
import { remember } from '../../values/remember.js';
import { Cycles } from '../cycles.js';
import { Index } from '../lookup.js';
import type { Run } from '../run.js';
import { WORTH_KEEPING } from '../store/links.js';
import { sightingsAt } from './collections.js';
import { isArray } from './forms.js';
import { keyOf } from './keys.js';
import type { Exit, Operand, Writer } from './writer.js';

const DEPEND_ON_THE_RUN = ['parameter', 'now', 'allInstances', 'invoke', 'isReused'];

export function emitMemo({ body, scope, slot, type }: Node<'memo'>, exit: Exit, writer: Writer): Operand {
  const { script } = writer;
  const name = scope ? script.name() : writer.local(slot);
  if (scope) writer.bound(scope).declare(js`let ${name};`);
  script.block(js`if (${name} === undefined)`, () => {
    if (scope) {
      writer.assign(name, body);
      return;
    }
    const isConstant = [...nodesOf(body)].every(({ kind }) => !DEPEND_ON_THE_RUN.includes(kind));
    const cell = isConstant ? writer.constant({ value: undefined }) : undefined;
    writer.add(js`${name} = ${cell ? js`${cell}.value` : js`${writer.run}.generated.get(${writer.constant(slot)})`};`);
    script.block(js`if (${name} === undefined)`, () => {
      writer.thoroughly(() => writer.assign(name, body));
      writer.add(
        cell ? js`${cell}.value = ${name};` : js`${writer.run}.generated.set(${writer.constant(slot)}, ${name});`,
      );
    });
  });
  return writer.checked(name, type, exit);
}

const keptAt = (run: Run, slot: object) => remember(run.generated, slot, () => new WeakMap());

export function emitShared(
  { source, variable, body, slot, type }: Node<'shared'>,
  exit: Exit,
  writer: Writer,
): Operand {
  const code = writer.capture(source);
  const kept = writer.alone
    ? undefined
    : writer.cached(slot, js`${writer.constant(keptAt)}(${writer.run}, ${writer.constant(slot)})`);
  const isLarge = js`Array.isArray(${code}) && ${code}.length >= ${WORTH_KEEPING}`;
  const result = writer.script.let(kept && js`${isLarge} ? ${kept}.get(${code}) : undefined`);
  writer.script.block(js`if (${result} === undefined)`, () => {
    writer.bind(variable, { code, type: source.type, mayBeNull: true }, true, () => writer.assign(result, body, type));
    if (kept) writer.add(js`if (${isLarge}) ${kept}.set(${code}, ${result});`);
  });
  return writer.checked(result, type, exit);
}

const sightings = (slot: object, writer: Writer) =>
  writer.cached(slot, js`${writer.constant(sightingsAt)}(${writer.run}, ${writer.constant(slot)})`);

export function emitIsReused({ source, slot, type }: Node<'isReused'>, exit: Exit, writer: Writer): Operand {
  const { code } = writer.defined(source, exit);
  if (writer.alone || !isArray(source.type)) return { code: js`false`, type, mayBeNull: false };
  return writer.value(js`${sightings(slot, writer)}.isReused(${code}, ${code}.length)`, type);
}

function keyOrInvalid(node: Expression, type: Type, writer: Writer): Js {
  const key = writer.script.let(writer.invalid);
  writer.script.labelled((exit) => writer.add(js`${key} = ${keyOf(writer.emit(node, exit), type, writer)};`));
  return key;
}

export function emitLookup(
  { source, variable, keys, probes, exact, slot, type }: Node<'lookup'>,
  exit: Exit,
  writer: Writer,
): Operand {
  const { script } = writer;
  const all = writer.defined(source, exit);
  // `isReused` is false then, so this is never reached.
  if (writer.alone || !isArray(source.type)) return all;
  const types = keys.map((key, position) => commonType(key.type, probes[position]?.type ?? key.type));
  const keysOf = (parts: readonly Expression[]) =>
    commas(parts.map((part, position) => keyOrInvalid(part, types[position] ?? part.type, writer)));
  const known = js`${sightings(slot, writer)}.known`;
  const index = script.let(js`${known}.get(${all.code})`);
  script.block(js`if (${index} === undefined)`, () => {
    const rows = script.let(js`[]`);
    writer.loop(all.code, (code) =>
      writer.bind(variable, { code, type: elementOf(type), mayBeNull: true }, false, () =>
        writer.thoroughly(() => writer.add(js`${rows}.push(${keysOf(keys)});`)),
      ),
    );
    writer.add(
      js`${known}.set(${all.code}, ${index} = new ${writer.constant(Index)}(${all.code}, ${rows}, ${keys.length}));`,
    );
  });
  return { ...writer.checked(js`${index}.find([${keysOf(probes)}], ${exact})`, type, exit), mayBeNull: false };
}

export function emitOnCycle(
  { source, variable, step, slot, type }: Node<'onCycle'>,
  exit: Exit,
  writer: Writer,
): Operand {
  const { script } = writer;
  const [identify, advance] = [script.name(), script.name()];
  const node = { code: script.name(), type: variable.type, mayBeNull: false };
  writer.function(identify, [node.code], () => writer.add(js`return ${keyOf(node, variable.type, writer)};`));
  writer.function(advance, [node.code], () =>
    writer.bind(variable, node, false, () => {
      const { code } = writer.emit(step, js`return ${writer.invalid};`);
      writer.add(
        js`return ${code} === null ? [] : ${isArray(step.type) ? js`${code}.filter((each) => each !== null)` : js`[${code}]`};`,
      );
    }),
  );
  const { run } = writer;
  const cycles = writer.cached(slot, js`${run}.generated.get(${writer.constant(slot)})`);
  script.block(js`if (${cycles} === undefined)`, () => {
    writer.add(
      js`${cycles} = new ${writer.constant(Cycles)}(${identify}.bind(null, ${run}), ${advance}.bind(null, ${run}));`,
    );
    writer.add(js`${run}.generated.set(${writer.constant(slot)}, ${cycles});`);
  });
  return writer.checked(js`${cycles}.includes(${writer.defined(source, exit).code})`, type, exit);
}
