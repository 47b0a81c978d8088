import { type Js, js, Script } from '../../code/javascript.js';
import { isMetered, spend } from '../../diagnostics/limits.js';
import type { ModelClass } from '../../model/metamodel.js';
import type { Type } from '../../model/types.js';
import type { Expression, Variable } from '../../typecheck/tree.js';
import { invalid } from '../../values/value.js';
import { CHARACTERS_IN_A_STEP } from '../costs.js';
import { box, haveSameForm, needsBoxing, unbox } from './forms.js';

/** A name or a literal that holds a value other than invalid. */
export interface Operand {
  readonly code: Js;
  readonly type: Type;
  readonly mayBeNull: boolean;
  /** An exact number times `10 ** scale`: a whole number of at most fifteen digits, or NaN where it is not. */
  readonly units?: { readonly code: Js; readonly scale: number };
}

/** The statement that generated code takes when a value is invalid. So nothing tests for invalid on the way up. */
export type Exit = Js;

interface Bound extends Operand {
  readonly mayBeInvalid: boolean;
  /** Adds a declaration right after the variable's own. */
  readonly declare: (line: Js) => void;
}

export type Emit = (node: Expression, exit: Exit, writer: Writer) => Operand;

/** Writes the code for expressions. The files beside it say how, for each kind. */
export class Writer {
  readonly script = new Script();
  readonly invalid = this.script.constant(invalid);
  /** The functions that have been written for definitions. */
  readonly functions = new Map<object, Js>();
  /** Whether code that was to do without a run has needed one. */
  neededRun = false;
  /** Inside an attempt: the way out, and a count of the lists whose examination was begun and not finished. */
  attempting?: { readonly giveUp: Exit; readonly unfinished: Js };
  /** Tells an attempt that its runs list no objects of a class, which spares it asking for each reference. */
  isUnlisted: (modelClass: ModelClass) => boolean = () => false;
  private readonly variables = new Map<Variable, Bound>();
  private locals = { names: new Map<unknown, Js>(), declare: (_: Js) => {} };

  constructor(
    private readonly emitNode: Emit,
    /** Set for code that has no run: the class of the one object that it is given. */
    readonly alone?: ModelClass,
  ) {}

  get run(): Js {
    this.neededRun = true;
    return js`run`;
  }

  add(line: Js): void {
    this.script.add(line);
  }

  constant(value: unknown): Js {
    return this.script.constant(value);
  }

  /**
   * Writes code for ordinary values only, which takes `giveUp` at any other. With no slow path to merge with, the
   * optimiser knows the type of each value. What the body works out counts only once its end is reached.
   */
  attempt<Result>(giveUp: Exit, body: () => Result): Result {
    const unfinished = this.script.let(js`0`);
    this.attempting = { giveUp, unfinished };
    const result = body();
    this.attempting = undefined;
    this.add(js`if (${unfinished} !== 0) ${giveUp}`);
    return result;
  }

  /** The rare case, at which an attempt gives up. */
  rarely(write: () => void): void {
    if (this.attempting) this.add(this.attempting.giveUp);
    else write();
  }

  /** Suspends an attempt, for work that is kept for other objects and so must not be left half done. */
  thoroughly(body: () => void): void {
    const { attempting } = this;
    if (!this.alone) this.attempting = undefined;
    body();
    this.attempting = attempting;
  }

  /** Declares a function whose first parameter is the run. */
  function(name: Js, parameters: readonly Js[], body: () => void): void {
    const outer = this.locals;
    this.script.function(name, this.alone ? parameters : [js`run`, ...parameters], () => {
      this.locals = { names: new Map(), declare: this.script.placeholder() };
      this.thoroughly(body);
    });
    this.locals = outer;
  }

  /** A variable that lasts as long as the function does. The same purpose gives the same one. */
  local(purpose: unknown = {}): Js {
    let name = this.locals.names.get(purpose);
    if (!name) {
      name = this.script.name();
      this.locals.names.set(purpose, name);
      this.locals.declare(js`let ${name};`);
    }
    return name;
  }

  /** A local that is given its value where it is first needed. */
  cached(purpose: unknown, value: Js): Js {
    const name = this.local(purpose);
    this.add(js`if (${name} === undefined) ${name} = ${value};`);
    return name;
  }

  bind<Result>(variable: Variable, value: Operand, mayBeInvalid: boolean, body: () => Result): Result {
    const outer = this.variables.get(variable);
    this.variables.set(variable, {
      ...this.converted(value, variable.type),
      mayBeInvalid,
      declare: this.script.placeholder(),
    });
    const result = body();
    if (outer) this.variables.set(variable, outer);
    return result;
  }

  bindObject<Result>(variable: Variable, code: Js, body: () => Result): Result {
    return this.bind(variable, { code, type: variable.type, mayBeNull: false }, false, body);
  }

  bindAll(variables: readonly Variable[], values: readonly Operand[], mayBeInvalid: boolean, body: () => void): void {
    const [variable, ...otherVariables] = variables;
    const [value, ...otherValues] = values;
    if (variable && value)
      this.bind(variable, value, mayBeInvalid, () => this.bindAll(otherVariables, otherValues, mayBeInvalid, body));
    else body();
  }

  bound(variable: Variable): Bound {
    const bound = this.variables.get(variable);
    if (!bound) throw new Error(`variable '${variable.name}' is not in scope`);
    return bound;
  }

  emit(node: Expression, exit: Exit): Operand {
    this.spend(js`1`);
    const operand = this.emitNode(node, exit, this);
    if (node.type.kind === 'String') this.spend(js`(${operand.code}?.length ?? 0) / ${CHARACTERS_IN_A_STEP}`);
    return operand;
  }

  /** Counts steps. Without a budget no code is written. */
  spend(steps: Js): void {
    if (isMetered()) this.add(js`${this.constant(spend)}(${steps});`);
  }

  /** The value, which is not null either. */
  defined(node: Expression, exit: Exit): Operand {
    const operand = this.emit(node, exit);
    if (operand.mayBeNull) this.add(js`if (${operand.code} === null) ${exit}`);
    return { ...operand, mayBeNull: false };
  }

  /** Assigns the value, in the form of `type`, or invalid. */
  assign(target: Js, node: Expression, type = node.type): void {
    this.add(js`${target} = ${this.invalid};`);
    this.script.labelled((exit) => this.add(js`${target} = ${this.converted(this.emit(node, exit), type).code};`));
  }

  /** A name for the value, which may be invalid. */
  capture(node: Expression, type = node.type): Js {
    const name = this.script.let();
    this.assign(name, node, type);
    return name;
  }

  /** Names a value that is neither null nor invalid. */
  value(code: Js, type: Type): Operand {
    return { code: this.script.let(code), type, mayBeNull: false };
  }

  /** Names a value that may be null, and leaves if it is invalid. */
  checked(code: Js, type: Type, exit: Exit): Operand {
    const name = this.script.let(code);
    this.add(js`if (${name} === ${this.invalid}) ${exit}`);
    return { code: name, type, mayBeNull: true };
  }

  boxed({ code, type }: Pick<Operand, 'code' | 'type'>): Js {
    return needsBoxing(type) ? js`${this.constant(box)}(${this.run}, ${code}, ${this.constant(type)})` : code;
  }

  unboxed(code: Js, type: Type): Js {
    return needsBoxing(type) ? js`${this.constant(unbox)}(${this.run}, ${code}, ${this.constant(type)})` : code;
  }

  converted(operand: Operand, type: Type): Operand {
    if (haveSameForm(operand.type, type)) return { ...operand, type };
    return { code: this.script.let(this.unboxed(this.boxed(operand), type)), type, mayBeNull: operand.mayBeNull };
  }

  loop(array: Js, body: (element: Js, index: Js) => void, from = js`0`, to = js`${array}.length`): void {
    const index = this.script.name();
    this.script.block(js`for (let ${index} = ${from}; ${index} < ${to}; ${index}++)`, () => {
      this.spend(js`1`);
      body(this.script.let(js`${array}[${index}]`), index);
    });
  }
}
