import type { Source } from '../../src/diagnostics/span.js';

export const sourceOf = (text: string): Source => ({ file: 'rules.ocl', text });

/** A tree as plain data, without its spans and absent parts. */
export const shapeOf = (tree: unknown): unknown =>
  JSON.parse(JSON.stringify(tree, (key, value) => (key === 'span' || key === 'operatorSpan' ? undefined : value)));

/** Uses every kind of section. */
export const SAMPLE = `import shop : 'shop.ecore'
include 'common.ocl'
package shop::core
/* Items /* nested */ and their tags */
context Item
  unique CodePerProject: spec.project, code -- across related objects
  unique Slot: spec, position where status = Status::DRAFT nulls equal deferred
  check Priced('price must be positive: ' + price.toString()): price > 0.5
  distinct Labels: tags by label.toLowerCase()
  @warning inv Tagged: tags?->notEmpty() implies tags->forAll(a, b : Tag | a <> b or not a._'in')
  static def: total(xs : Set(Integer)) : Integer = xs->iterate(x; sum : Integer = 0 | sum + x * 2)
context b : Booking
  disjoint NoOverlap: startsAt .. endsAt per room where not cancelled
  inv: let pair = Tuple{low = 1, high = Sequence{1..3}} in if pair.low > 0 then 'a\\n' else null endif <> ''
context Item::label : String
  derive: code.concat('!')
context Item::restock(count : Integer) : Boolean
  pre Positive: count > 0
  post: stock = stock@pre + count and observer^update(?, 1)
endpackage
`;
