import { statSync } from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';
import { fail } from '../../diagnostics/error.js';
import { remember } from '../../values/remember.js';
import { identityOf, sizeOf } from '../files.js';
import { Room } from '../room.js';
import { displayName, readTextWith } from '../text.js';
import type { WorkspaceRequest } from '../workspace.js';
import { decodeUri, type Resource } from './fragments.js';
import { refuse } from './places.js';
import { childrenNamed, declaredEncoding, parseXml, type XmlElement } from './xml.js';

/** A reference as it stands in a file. */
export interface Link {
  /** Empty within one file. */
  readonly uri: string;
  readonly fragment: string;
  readonly element: XmlElement;
  readonly attribute?: string;
}

function linkTo(address: string, element: XmlElement, attribute?: string): Link {
  const hash = address.indexOf('#');
  return { uri: address.slice(0, Math.max(0, hash)), fragment: address.slice(hash + 1), element, attribute };
}

/** The references in an attribute. One into another file may follow the name of its class. */
export function linksInAttribute(element: XmlElement, attribute: string, isMany = true): Link[] {
  const text = element.attributes[attribute]?.trim() ?? '';
  // Where only one reference can stand, an id may have spaces in it.
  const words = !isMany && /^[^#/]+$/.test(text) ? [text] : (text.match(/\S+/g) ?? []);
  const isClassName = (word: string, index: number) => /^[^#/]+:[^#/]+$/.test(word) && words[index + 1]?.includes('#');
  return words.filter((word, index) => !isClassName(word, index)).map((word) => linkTo(word, element, attribute));
}

/** The reference of an element that stands for an object elsewhere. */
export function linkInElement(element: XmlElement): Link | undefined {
  const attribute = ['href', 'xmi:idref'].find((name) => name in element.attributes);
  return attribute === undefined ? undefined : linkTo(element.attributes[attribute] ?? '', element, attribute);
}

/** What tools add to a file for their own use. */
export const isExtra = ({ name }: XmlElement): boolean => /^xmi:(?:extension|documentation)$/i.test(name);

function identifiedIn(roots: readonly XmlElement[]): Resource['identified'] {
  const identified = new Map<string, XmlElement>();
  const pending = [...roots];
  for (const element of pending) {
    const id = element.attributes['xmi:id'];
    if (id !== undefined && !('href' in element.attributes)) {
      const other = identified.get(id);
      if (other) {
        const [first, second] = other.start < element.start ? [other, element] : [element, other];
        refuse(second, 'xmi:id', `the element on line ${first.line} has this xmi:id too`, 'change one of them');
      }
      identified.set(id, element);
    }
    for (const child of element.children) if (!isExtra(child)) pending.push(child);
  }
  return identified;
}

/** Not a device or a pipe, which a reference could make us wait for. */
function isPlainFile(path: string): boolean {
  try {
    return statSync(path).isFile();
  } catch {
    return false;
  }
}

/** `platform:/resource/` starts at Eclipse's workspace, which is one of the folders around the file. */
function inWorkspace(path: string, folder: string): string | undefined {
  for (let around = folder; ; around = join(around, '..')) {
    if (isPlainFile(join(around, path))) return join(around, path);
    if (resolve(around) === resolve(around, '..')) return undefined;
  }
}

const NAME_IT = 'give a copy of that file with --data';

/** Reads each file once. A reference can lead only to a file that was given, or to one by a relative path. */
export class Resources {
  private readonly all: Resource[] = [];
  private readonly given: Resource[] = [];
  private readonly byIdentity = new Map<string, Resource>();
  private readonly byFile = new Map<string, Resource>();
  private readonly reached = new Map<string, Resource>();

  private readonly room = new Room();

  constructor(private readonly request: Pick<WorkspaceRequest, 'reading' | 'onStep'>) {}

  /** `link` is what led to the file, if the user did not name it. */
  read(path: string, link?: Link): Resource {
    return remember(this.byIdentity, identityOf(path), () => {
      const file = displayName(path);
      this.request.onStep?.(`Reading ${file}`, sizeOf(path));
      const source = readTextWith({ ...this.request.reading, declaredIn: declaredEncoding }, path);
      if (!source.text.trimStart().startsWith('<')) {
        if (link) refuse(link.element, link.attribute, `'${file}' is not XML`);
        const hint = "an Ecore model takes XMI; for other data, save the model as JSON with 'ocl-check infer'";
        fail(`'${file}' is not XML`, source.text.trim() === '' ? 'it is empty' : hint);
      }
      this.room.reserve(source, 'xml');
      const root = parseXml(source);
      const roots = root.name === 'xmi:XMI' ? root.children.filter((child) => !isExtra(child)) : [root];
      const resource = { file, roots, identified: identifiedIn(roots), root };
      this.all.push(resource);
      if (!link) this.given.push(resource);
      this.byFile.set(file, resource);
      return resource;
    });
  }

  holding({ source }: XmlElement): Resource {
    return this.byFile.get(source.file) as Resource;
  }

  /** The file that a reference leads into. */
  reach(link: Link): Resource {
    const from = this.holding(link.element);
    if (link.uri === '') return from;
    return remember(this.reached, `${from.file}\n${link.uri}`, () => this.find(link, dirname(from.file)));
  }

  private find(link: Link, folder: string): Resource {
    const { uri, element, attribute } = link;
    const path = decodeUri(uri);
    const isRelative = !/^(?:[a-z][\w+.-]*:|[/\\])/i.test(path);
    const inProject = /^platform:\/(?:resource|plugin)\/(.*)$/s.exec(path)?.[1];
    const file = isRelative ? join(folder, path) : inProject && inWorkspace(inProject, folder);
    if (file && isPlainFile(file)) return this.read(file, link);
    if (isRelative) refuse(element, attribute, `there is no file '${file}'`, 'put it there, or correct this reference');
    const given = this.standInsFor(link);
    if (given.length === 1 && given[0]) return given[0];
    if (given.length > 1) {
      const files = given.map((each) => each.file).join(' or ');
      refuse(element, attribute, `'${uri}' could be ${files}`, 'refer to the file by a relative path');
    }
    return refuse(element, attribute, `'${uri}' is not among the files, and is never fetched`, NAME_IT);
  }

  /** The files at hand that have a package with this nsURI. */
  declaring(uri: string): Resource[] {
    return this.all.filter(({ roots }) => {
      const packages = new Set(roots);
      for (const each of packages) for (const child of childrenNamed(each, 'eSubpackages')) packages.add(child);
      return [...packages].some(({ attributes }) => attributes.nsURI === uri);
    });
  }

  /** The files at hand that an address may mean: by their packages, or else by their names. */
  private standInsFor(link: Link): Resource[] {
    const declaring = this.declaring(link.uri);
    if (declaring.length > 0) return declaring;
    const name = decodeUri(link.uri).split(/[/\\]/).at(-1);
    return this.given.filter(({ file }) => basename(file) === name);
  }
}
