import type { CstNode, IToken } from 'chevrotain';
import type { Source, Span } from '../diagnostics/span.js';

export const tokenSpan = (source: Source, token: IToken): Span => ({
  source,
  start: token.startOffset,
  end: token.startOffset + token.image.length,
});

/** A token, with its place. */
export interface Leaf {
  readonly token: IToken;
  readonly span: Span;
}

function present<Part>(part: Part | undefined, label: string): Part {
  if (part === undefined) throw new Error(`the grammar requires a part labelled ${label}`);
  return part;
}

/** A node of the concrete syntax tree. Its parts go by the labels that the grammar gives them. */
export class Branch {
  constructor(
    private readonly source: Source,
    private readonly node: CstNode,
  ) {}

  get rule(): string {
    return this.node.name;
  }

  get span(): Span {
    const { startOffset = 0, endOffset = startOffset } = this.node.location ?? {};
    return { source: this.source, start: startOffset, end: endOffset + 1 };
  }

  has(label: string): boolean {
    return label in this.node.children;
  }

  branches(label: string): Branch[] {
    return (this.node.children[label] ?? []).map((child) => new Branch(this.source, child as CstNode));
  }

  branch(label: string): Branch {
    return present(this.branches(label)[0], label);
  }

  /** What `build` makes of a part that may be absent. */
  optional<Built>(label: string, build: (branch: Branch) => Built): Built | undefined {
    return this.has(label) ? build(this.branch(label)) : undefined;
  }

  leaves(label: string): Leaf[] {
    const tokens = (this.node.children[label] ?? []) as IToken[];
    return tokens.map((token) => ({ token, span: tokenSpan(this.source, token) }));
  }

  leaf(label: string, index = 0): Leaf {
    const token = present(this.node.children[label]?.at(index), label) as IToken;
    return { token, span: tokenSpan(this.source, token) };
  }
}
