import { createRequire } from 'node:module';
import type * as Saxes from 'saxes';
import { fail } from '../../diagnostics/error.js';
import { limitExceeded, limitOf } from '../../diagnostics/limits.js';
import type { Source, Span } from '../../diagnostics/span.js';

export interface XmlElement {
  readonly source: Source;
  /** As written, with its prefix. XMI's own elements always have the prefix `xmi`. */
  readonly name: string;
  /** Without the declarations of namespaces. XMI's and XML Schema's own always have the prefixes `xmi` and `xsi`. */
  readonly attributes: Readonly<Record<string, string>>;
  /** The URI of each prefix in scope; the default namespace is under the empty one. */
  readonly namespaces: Readonly<Record<string, string>>;
  readonly children: XmlElement[];
  text: string;
  /** The offset and the line of its `<`. */
  readonly start: number;
  readonly line: number;
}

/** A run on other files doesn't pay for loading the parser. */
const loadSaxes = (): typeof Saxes => createRequire(import.meta.url)('saxes');

const XMI_URI = /^https?:\/\/(?:www|schema)\.omg\.org\/(?:spec\/)?XMI(?:\/|$)/;
const XSI_URI = 'http://www.w3.org/2001/XMLSchema-instance';

/** Objects that inherit from this have no `constructor` and the like, yet stay far smaller than those without a prototype. */
const NOTHING = Object.create(null);

function withUsualPrefix(name: string, namespaces: XmlElement['namespaces']): string {
  const colon = name.indexOf(':');
  const uri = colon < 0 ? undefined : namespaces[name.slice(0, colon)];
  if (uri === undefined) return name;
  return uri === XSI_URI ? `xsi${name.slice(colon)}` : XMI_URI.test(uri) ? `xmi${name.slice(colon)}` : name;
}

function sortAttributes(written: Record<string, string>, outer: XmlElement['namespaces']) {
  let namespaces = outer;
  const attributes: Record<string, string> = Object.create(NOTHING);
  const names = Object.keys(written);
  const isDeclaration = (name: string) => name === 'xmlns' || name.startsWith('xmlns:');
  if (names.some(isDeclaration)) {
    const declared = names.filter(isDeclaration).map((name) => [name.slice('xmlns:'.length), written[name]]);
    namespaces = Object.assign(Object.create(outer), Object.fromEntries(declared));
  }
  for (const name of names) {
    if (!isDeclaration(name)) attributes[withUsualPrefix(name, namespaces)] = written[name] as string;
  }
  return { attributes, namespaces };
}

export const declaredEncoding = (opening: string): string | undefined =>
  /^<\?xml\s[^>]*?\bencoding\s*=\s*["']([^"']+)/.exec(opening)?.[1];

/** The root element. The parser has no means to fetch anything, and expands only XML's five entities and characters. */
export function parseXml(source: Source): XmlElement {
  const { text } = source;
  const parser = new (loadSaxes().SaxesParser)();
  const open: XmlElement[] = [];
  const deepest = limitOf('dataNesting');
  let root: XmlElement | undefined;
  let [start, line] = [0, 1];
  const here = (): Span => ({ source, start: Math.max(0, parser.position - 1), end: parser.position });
  const addText = (part: string) => {
    const element = open.at(-1);
    if (element && (element.children.length === 0 || part.trim() !== '')) element.text += part;
  };

  parser.on('error', ({ message }) => {
    const problem = message.replace(/^\d+:\d+: |\.$/g, '');
    const hint = /entity/.test(problem) ? 'write & as &amp;, and other characters as themselves' : undefined;
    fail(`this is not well-formed XML: ${problem}`, hint, here());
  });
  parser.on('doctype', (doctype) => {
    if (!doctype.includes('[')) return;
    const at = Math.max(0, text.indexOf('<!DOCTYPE'));
    const hint = 'remove it, and write the text of its entities in their places';
    fail('the declarations in a DOCTYPE are not read', hint, { source, start: at, end: at + '<!DOCTYPE'.length });
  });
  parser.on('opentagstart', () => {
    start = text.lastIndexOf('<', parser.position - 1);
    // The parser has read the character after the name, which may end the line.
    line = parser.column === 0 ? parser.line - 1 : parser.line;
    if (open.length >= deepest) {
      limitExceeded('dataNesting', `elements nest more than ${deepest} deep`, { source, start, end: start + 1 });
    }
  });
  parser.on('opentag', (tag) => {
    const parent = open.at(-1);
    const { attributes, namespaces } = sortAttributes(tag.attributes, parent?.namespaces ?? NOTHING);
    const name = withUsualPrefix(tag.name, namespaces);
    const element = { source, name, attributes, namespaces, children: [], text: '', start, line };
    parent?.children.push(element);
    root ??= element;
    open.push(element);
  });
  parser.on('closetag', () => open.pop());
  parser.on('text', addText);
  parser.on('cdata', addText);
  parser.write(text).close();
  return root ?? fail('there is no XML element in this file', undefined, here());
}

export const childrenNamed = ({ children }: XmlElement, name: string): XmlElement[] =>
  children.filter((child) => child.name === name);

/** A single value, which XMI writes as an attribute or as an element. */
export const givenText = (element: XmlElement, name: string): string | undefined =>
  element.attributes[name] ?? element.children.find((child) => child.name === name)?.text;

/** The namespace and the local part of a name such as `shop:Item`. */
export function expandName(name: string, { namespaces }: XmlElement): { uri: string | undefined; local: string } {
  const colon = name.indexOf(':');
  return { uri: namespaces[name.slice(0, Math.max(0, colon))], local: name.slice(colon + 1) };
}

/** The class that an element says it is of. */
export const writtenType = ({ attributes }: XmlElement): string | undefined =>
  attributes['xsi:type'] ?? attributes['xmi:type'];
