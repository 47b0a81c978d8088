/** JavaScript text. Only the `js` template makes it, so nothing else can become code. */
export class Js {
  private constructor(readonly text: string) {}

  static template(strings: TemplateStringsArray, ...parts: readonly Part[]): Js {
    return new Js(strings.reduce((text, string, index) => text + textOf(parts[index - 1]) + string));
  }

  static join(parts: readonly Js[], separator: Js): Js {
    return new Js(parts.map(textOf).join(separator.text));
  }
}

type Part = Js | string | number | boolean | null;

function textOf(part: Part | undefined): string {
  if (part instanceof Js) return part.text;
  if (typeof part === 'number') return part < 0 ? `(${part})` : String(part);
  return JSON.stringify(part);
}

/** Code in which each interpolated string or number is a literal. */
export const js = Js.template;

export const commas = (parts: readonly Js[]): Js => Js.join(parts, js`, `);

/** Collects statements and the values that they refer to, and turns them into a function. */
export class Script {
  private readonly constants = new Map<unknown, Js>();
  private readonly functions: Js[] = [];
  private lines: Js[] = [];
  private names = 0;

  /** A name that nothing else has. */
  name(): Js {
    return js`v${++this.names}`;
  }

  /** A name for a value that is handed to the code as it is. */
  constant(value: unknown): Js {
    const name = this.constants.get(value) ?? this.name();
    this.constants.set(value, name);
    return name;
  }

  add(line: Js): void {
    this.lines.push(line);
  }

  /** Declares a variable. */
  let(value?: Js): Js {
    const name = this.name();
    this.add(value ? js`let ${name} = ${value};` : js`let ${name};`);
    return name;
  }

  block(head: Js, body: () => void): void {
    this.add(js`${head} {`);
    body();
    this.add(js`}`);
  }

  /** A block that `break` can leave. */
  labelled(body: (leave: Js) => void): void {
    const label = this.name();
    this.block(js`${label}:`, () => body(js`break ${label};`));
  }

  /** Keeps a place for statements that turn out to be needed later. */
  placeholder(): (line: Js) => void {
    const { lines } = this;
    const index = lines.push(js``) - 1;
    return (line) => {
      lines[index] = js`${lines[index] ?? js``}${line}`;
    };
  }

  /** Declares a function at the top level, wherever the script has got to. */
  function(name: Js, parameters: readonly Js[], body: () => void): void {
    const outer = this.lines;
    this.lines = [];
    this.block(js`function ${name}(${commas(parameters)})`, body);
    this.functions.push(Js.join(this.lines, js`\n`));
    this.lines = outer;
  }

  /** Runs the script, and gives what it has declared as `name`. */
  link(name: Js): unknown {
    const constants = [...this.constants.values()].map(
      (constant, index) => js`const ${constant} = constants[${index}];`,
    );
    const source = Js.join([js`'use strict';`, ...constants, ...this.functions, js`return ${name};`], js`\n`);
    return new Function('constants', source.text)([...this.constants.keys()]);
  }
}

let isAllowed: boolean | undefined;

/** False under a page's Content Security Policy, or with `node --disallow-code-generation-from-strings`. */
export function canGenerateCode(): boolean {
  try {
    isAllowed ??= new Function('return true')() === true;
  } catch {
    isAllowed = false;
  }
  return isAllowed;
}
