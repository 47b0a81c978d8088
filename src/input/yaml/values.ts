import type { Alias, ParsedNode, Scalar, YAMLMap, YAMLSeq } from 'yaml';
import { fail } from '../../diagnostics/error.js';
import { limitExceeded, limitOf } from '../../diagnostics/limits.js';
import type { Source, Span } from '../../diagnostics/span.js';
import { isRecord } from '../../model/shape.js';
import { parseDecimal, wholeOf } from '../../values/decimal.js';
import { remember } from '../../values/remember.js';
import { put, type Row } from '../document.js';
import { yaml } from './library.js';

/** YAML 1.2's numbers, without `007` and `+4930123`, which are codes more often than not. */
const NUMBER = /^(?![-+]?0\d|\+\d+$)[-+]?(?:\d+(?:\.\d*)?|\.\d+)(?:[eE][-+]?\d+)?$/;

function scalarValue({ type, tag, value }: Scalar): unknown {
  const text = String(value ?? '');
  if (tag ? !/:(?:int|float|bool|null)$/.test(tag) : type !== 'PLAIN') return text;
  if (/^(?:|~|null|Null|NULL)$/.test(text)) return null;
  if (/^(?:true|True|TRUE|false|False|FALSE)$/.test(text)) return text.length === 4;
  if (NUMBER.test(text)) return parseDecimal(text) ?? text;
  if (/^0(?:x[\da-fA-F]+|o[0-7]+)$/.test(text)) return wholeOf(BigInt(text));
  if (/^[-+]?\.(?:inf|Inf|INF)$/.test(text)) return text.startsWith('-') ? -Infinity : Infinity;
  return /^\.(?:nan|NaN|NAN)$/.test(text) ? Number.NaN : text;
}

interface Anchored {
  readonly node: ParsedNode;
  /** Both are set once the node has been read to its end. */
  value?: unknown;
  size?: number;
}

/** Turns the nodes of a YAML file into plain values. An alias gives the very object that its anchor does. */
export class YamlValues {
  readonly offsets = new Map<object, number>();
  readonly spellings = new Map<object, Map<string | number, string>>();
  sharesObjects = false;
  private readonly anchors = new Map<string, Anchored>();
  /** How many values there would be with every alias written out. */
  private size = 0;

  constructor(private readonly source: Source) {}

  spanOf({ range }: { range?: readonly number[] | null }): Span {
    return { source: this.source, start: range?.[0] ?? 0, end: range?.[1] ?? 0 };
  }

  ofDocument(root: ParsedNode | null): unknown {
    this.anchors.clear();
    return this.read(root);
  }

  private read(node: ParsedNode | null): unknown {
    const { isAlias, isMap, isSeq } = yaml();
    if (node === null) return null;
    if (isAlias(node)) return this.readAlias(node);
    const sizeBefore = this.size++;
    const anchored: Anchored = { node };
    if (node.anchor) this.anchors.set(node.anchor, anchored);
    anchored.value = isMap(node) ? this.readObject(node) : isSeq(node) ? this.readList(node) : scalarValue(node);
    anchored.size = this.size - sizeBefore;
    return anchored.value;
  }

  private readAlias(alias: Alias.Parsed): unknown {
    const [name, span] = [alias.source, this.spanOf(alias)];
    const { value, size } =
      this.anchors.get(name) ??
      fail(`invalid YAML: there is no anchor &${name} above this`, 'if this is text, put it in quotes', span);
    if (size === undefined) fail(`*${name} is inside &${name} itself`, 'refer to the object by its id', span);
    this.size += size;
    const most = limitOf('collectionSize');
    if (this.size > most) limitExceeded('collectionSize', `aliases expand to more than ${most} values`, span);
    this.sharesObjects ||= typeof value === 'object';
    return value;
  }

  private store(holder: object, key: string | number, node: ParsedNode | null): void {
    const { isAlias, isScalar } = yaml();
    const value = this.read(node);
    put(holder, key, value);
    const origin = isAlias(node) ? this.anchors.get(node.source)?.node : node;
    if (value === null || !isScalar(origin) || origin.value === String(value)) return;
    remember(this.spellings, holder, () => new Map()).set(key, String(origin.value));
  }

  private readList({ items }: YAMLSeq.Parsed): unknown[] {
    const list: unknown[] = [];
    for (const [index, item] of items.entries()) this.store(list, index, item);
    return list;
  }

  private readObject(node: YAMLMap.Parsed): Row {
    const object: Row = {};
    this.offsets.set(object, node.range[0]);
    const merged: unknown[] = [];
    for (const { key, value } of node.items) {
      if (!yaml().isScalar(key)) fail('a key must be plain text', 'put it in quotes', this.spanOf(key ?? node));
      const name = String(key.value ?? '');
      if (Object.hasOwn(object, name)) {
        fail(`the key '${name}' is given twice`, "merge the two, or start a new object with '- '", this.spanOf(key));
      }
      if (key.anchor) this.read(key);
      if (name === '<<' && key.type === 'PLAIN') merged.push(this.read(value));
      else this.store(object, name, value);
    }
    for (const other of merged.flat()) this.merge(object, other, node);
    return object;
  }

  private merge(object: Row, other: unknown, node: YAMLMap.Parsed): void {
    if (!isRecord(other)) fail('only objects can be merged with <<', 'name one, as in <<: *base', this.spanOf(node));
    for (const [key, value] of Object.entries(other)) {
      if (Object.hasOwn(object, key)) continue;
      put(object, key, value);
      const spelling = this.spellings.get(other)?.get(key);
      if (spelling !== undefined) remember(this.spellings, object, () => new Map()).set(key, spelling);
    }
  }
}
