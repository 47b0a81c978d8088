import fc from 'fast-check';
import { expect, test } from 'vitest';
import { compile, OclError } from '../../src/index.js';
import { arbitraryFrom, type Choices } from '../random/choices.js';
import { runs, scenarios } from '../random/index.js';

const STRANGE = [
  ...String.raw`( ) { } [ ] ' " \ _' /* */ -- -> . ?. ?-> :: .. | , ; : = @pre @warning * ^ # \u{110000} 1e999 0x`.split(
    ' ',
  ),
  ...'let in if then else endif context inv def static pre post body derive init package endpackage import'.split(' '),
  ...'unique check distinct disjoint where per by nulls self null invalid result Tuple Set OclAny __proto__'.split(' '),
  ...['\0', '\r', '\ud800', '\ufeff', '😀', '9'.repeat(400)],
];

/** Deletes, repeats, moves and replaces words, so that much of the result still gets as far as the type checker. */
function mutated(text: string, choices: Choices): string {
  const words = text.match(/\w+|->|::|\s+|[\s\S]/g);
  const alike = (word: string) => words.filter((each) => /^\w/.test(each) === /^\w/.test(word) && each.trim());
  for (let count = 1 + choices.below(2); count > 0; count--) {
    const at = choices.below(words.length);
    const piece = words.slice(at, at + 1 + choices.below(8));
    choices.pick([
      () => words.splice(at, 1, choices.pick(alike(words[at] ?? 'a'))),
      () => words.splice(at, 1, choices.pick(alike(words[at] ?? 'a'))),
      () => words.splice(at, choices.below(2), ` ${choices.pick(STRANGE)} `),
      () => words.splice(at, piece.length),
      () => words.splice(choices.below(words.length), 0, ...piece),
      () => words.splice(at, 0, piece.join('').repeat(choices.pick([1, 300]))),
      () => words.splice(at + 1),
    ])();
  }
  return words.join('');
}

/** Whatever is thrown must be a diagnostic, which says where if it is about the text. */
function outcomeOf(model, text: string, objects): string {
  try {
    compile(model, text, { limits: { steps: 1_000_000 } }).check(objects);
    return 'checked';
  } catch (error) {
    if (!(error instanceof OclError) || error.diagnostics.some(({ line }) => line === undefined))
      throw new Error(`for these rules:\n${text}`, { cause: error });
    return 'refused';
  }
}

test('mutations of random rules give a report or a diagnostic', () => {
  const texts = (draw) => ({ rule: draw.rule().text, edits: draw.choices.branch() });
  const outcomes = fc
    .sample(scenarios(texts), runs(60))
    .flatMap(({ definition, helpers, rule, edits, objects }) =>
      Array.from({ length: 15 }, () => outcomeOf(definition, mutated(helpers + rule, edits), objects)),
    );
  expect(new Set(outcomes)).toEqual(new Set(['checked', 'refused']));
});

test('mutations of a file with every kind of clause give a report or a diagnostic', () => {
  const classes = { Box: { properties: { id: 'Integer', size: 'Integer?', tags: 'Bag(String)', up: 'Box?' } } };
  const text = `import 'shop.ecore'
    package shop
    context b : Box
      def: depth : Integer = if up = null then 0 else up.depth + 1 endif -- levels
      static def: twice(n : Integer) : Integer = let m = n in Sequence{1..2}->iterate(i; sum : Integer = 0 | sum + m)
      @warning inv Low('at ' + depth.toString()): b.depth < Box.twice(2) /* or so */ and up?.size <> -1.5e0
      unique _'One each': up, size where size > 0 nulls equal deferred
      check Tagged: tags->forAll(a, c : String | Tuple{first = a}.first.matches('[a-z]+') or a = c)
      distinct Tags: tags by toLowerCase()
      disjoint Apart: id .. size per up
    context Box::size : Integer init: 0
    context Box::grow(by : Integer) : Boolean pre Some: by > 0 post: size = size@pre + by and result
    endpackage`;
  const objects = {
    Box: [
      { id: 1, size: 5, tags: ['a', 'A'] },
      { id: 2, size: 5, up: 1 },
    ],
  };
  expect(outcomeOf({ classes }, text, objects)).toBe('checked');
  const mutations = fc.sample(
    arbitraryFrom((choices) => mutated(text, choices)),
    runs(400),
  );
  expect(new Set(mutations.map((each) => outcomeOf({ classes }, each, objects)))).toEqual(
    new Set(['checked', 'refused']),
  );
});
