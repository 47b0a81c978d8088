import { suggest } from '../diagnostics/suggest.js';
import { commonType, conforms } from '../model/conformance.js';
import { elementOf, innermostOf, isBottom, type Type, typeName } from '../model/types.js';
import { ITERATORS } from '../stdlib/catalogue.js';
import { closure, collect } from '../stdlib/iterators.js';
import type { Iterator } from '../stdlib/operation.js';
import type * as ast from '../syntax/ast.js';
import { binding, iteration, partOf, reference, tuple } from './build.js';
import { declaredAs, expectType, meeting } from './coercion.js';
import { followsContainment } from './containment.js';
import { FOREIGN_OPERATIONS } from './foreign-names.js';
import { throughArrow } from './navigation.js';
import { FAILED, failed, hasFailed, reportRepeats, type Scope } from './scope.js';
import type { Expression, Variable } from './tree.js';
import { resolveType } from './type-names.js';

type Iteration = ast.IteratorExpression;
type Variables = readonly [Variable, ...Variable[]];

const TOLERATED_SPELLINGS = new Map([
  ['forEach', 'forAll'],
  ['forall', 'forAll'],
]);

export const isIteratorName = (name: string): boolean =>
  ITERATORS.has(name) || TOLERATED_SPELLINGS.has(name) || name === 'iterate';

function declareVariables(node: Iteration, element: Type, scope: Scope): { variables: Variables; inner: Scope } {
  reportRepeats([...node.variables, ...(node.accumulator ? [node.accumulator] : [])], scope);
  const declared = node.variables.map(({ name, type, span }): Variable => {
    const wanted = type ? resolveType(type, scope) : element;
    if (wanted === FAILED || conforms(element, wanted))
      return { name: name.text, type: type ? declaredAs(wanted, element) : element };
    const hint = conforms(wanted, element) ? `pick those first, with ->selectByKind(${typeName(wanted)})` : undefined;
    return {
      name: name.text,
      type: scope.error(span, `the elements are ${typeName(element)}, not ${typeName(wanted)}`, hint).type,
    };
  });
  const [first = { name: '', type: element }, ...rest] = declared;
  const variables = [first, ...rest] as const;
  const bindings = variables.map((variable) => ({
    variable,
    name: variable.name || undefined,
    implicit: variable.name === '' || variable.name === 'self' ? ('always' as const) : ('leniently' as const),
  }));
  return { variables, inner: scope.with(...bindings) };
}

/** Several variables as one, which runs over tuples of all their combinations. */
function combined(source: Expression, variables: Variables, body: Expression) {
  if (variables.length === 1) return { source, variable: variables[0], body };
  const combination = tuple(
    variables.map((variable) => [variable.name, reference(variable, source.span)]),
    source.span,
  );
  const variable = { name: '', type: combination.type };
  const part = ({ name }: Variable) => partOf(reference(variable, source.span), name);
  return {
    source: variables.reduceRight<Expression>((inner, each) => iteration(collect, source, each, inner), combination),
    variable,
    body: variables.reduceRight((inner, each) => binding(each, part(each), inner), body),
  };
}

function checkIterate(node: Iteration, source: Expression, scope: Scope): Expression {
  if (!node.accumulator) {
    return scope.error(
      node.name.span,
      'iterate needs an accumulator after a ;',
      'write ->iterate(x; total : Integer = 0 | total + x)',
    );
  }
  const { name, type: written, value } = node.accumulator;
  const { variables, inner } = declareVariables(node, elementOf(source.type), scope);
  const start = scope.check(value);
  const type = written ? resolveType(written, scope) : start.type;
  const accumulator = { name: name.text, type: declaredAs(type, start.type) };
  const initial = expectType(start, type, `the start of '${name.text}'`, scope);
  const step = inner.withVariables([accumulator]).check(node.body);
  if (!written && !conforms(step.type, type)) {
    return scope.error(
      name.span,
      `'${name.text}' starts as ${typeName(type)} and becomes ${typeName(step.type)}`,
      `declare it: ${name.text} : ${typeName(commonType(type, step.type))} = …`,
    );
  }
  const body = expectType(step, type, 'the body of iterate', scope);
  return {
    kind: 'iterate',
    ...combined(source, variables, body),
    accumulator,
    initial,
    type: accumulator.type,
    span: node.span,
  };
}

/** The body of a closure meets its own results too, so it is checked again if they are of a wider type. */
function checkClosure(node: Iteration, source: Expression, element: Type, scope: Scope): Expression {
  const reported = scope.diagnostics.length;
  const { variables, inner } = declareVariables(node, element, scope);
  const [variable] = variables;
  const body = meeting(inner.check(node.body), variable.type, scope);
  const reached = innermostOf(body.type);
  if (hasFailed(body) || hasFailed(variable)) return failed(node.span);
  if (conforms(reached, variable.type))
    return iteration(closure, meeting(source, variable.type, scope), variable, body, node.span);
  const wider = commonType(variable.type, reached);
  // The containers and the parts of an object often have no class in common with it.
  const mayBeAnything = isBottom(element) || followsContainment(node.body);
  if (node.variables[0]?.type || (wider.kind === 'OclAny' && !mayBeAnything)) {
    return scope.error(
      body.span,
      `a closure must lead from ${typeName(variable.type)} to the same type, not to ${typeName(reached)}`,
    );
  }
  scope.diagnostics.length = reported;
  return checkClosure(node, source, wider, scope);
}

function checkBody(iterator: Iterator, node: Iteration, written: Expression, scope: Scope): Expression {
  const { name, severalVariables } = iterator;
  const extra = node.variables[1];
  if (node.accumulator)
    return scope.error(node.accumulator.span, 'only iterate has an accumulator', "separate variables with ','");
  if (extra && !severalVariables) {
    return scope.error(
      extra.span,
      `'${name}' gives elements of its source, so it takes one variable`,
      'nest a second iterator in its body',
    );
  }
  if (iterator === closure) return checkClosure(node, written, elementOf(written.type), scope);
  const { variables, inner } = declareVariables(node, elementOf(written.type), scope);
  const source = meeting(written, variables[0].type, scope);
  const body = inner.check(node.body);
  if (hasFailed(body) || variables.some(hasFailed)) return failed(node.span);
  if (!iterator.body.accepts(body.type)) {
    const wanted = iterator.body.label === 'Boolean' ? 'Boolean' : 'a number, a string or a date';
    return scope.error(body.span, `the body of ${name} must be ${wanted}, but this is ${typeName(body.type)}`);
  }
  if (severalVariables === 'nest')
    return variables.reduceRight((nested, variable) => iteration(iterator, source, variable, nested, node.span), body);
  const all = combined(source, variables, body);
  return iteration(iterator, all.source, all.variable, all.body, node.span);
}

export function checkIterator(node: Iteration, scope: Scope): Expression {
  const { via, name } = node;
  const meant = TOLERATED_SPELLINGS.get(name.text);
  const iterator = ITERATORS.get(meant ?? name.text);
  if (!iterator && name.text !== 'iterate') {
    const hint = FOREIGN_OPERATIONS.get(name.text) ?? suggest(name.text, [...ITERATORS.keys(), 'iterate']);
    return scope.error(name.span, `unknown iterator '${name.text}'`, hint);
  }
  if (!via)
    return scope.error(name.span, `'${name.text}' needs a collection before it`, `write items->${name.text}(…)`);
  if (!via.arrow)
    return scope.error(
      via.operatorSpan,
      `'${name.text}' works on a whole collection`,
      `use '->' instead of '.': ->${name.text}(…)`,
    );
  if (meant) scope.warn(name.span, `'${name.text}' is taken to mean ${meant}`, `write ${meant}`);
  const source = scope.check(via.source);
  if (hasFailed(source)) return failed(node.span);
  return throughArrow(source, via.safe, node.span, (elements) =>
    iterator ? checkBody(iterator, node, elements, scope) : checkIterate(node, elements, scope),
  );
}
