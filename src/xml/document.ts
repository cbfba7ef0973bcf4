import { MAX_DEPTH, tooDeep } from '../errors/limits.js';
import { placesIn, type Place } from '../errors/place.js';
import { messageOf } from '../errors/secrets.js';
import { readBytes } from '../resources/files.js';
import type { QualifiedAttribute, XmlElement } from './element.js';
import { Entities, malformed } from './entities.js';
import libraries from './libraries.cjs';
import { decodeXml, readProlog, skipMisc } from './prolog.js';

type ParsedNode = Record<string | symbol, unknown>;
type RawAttribute = { readonly name: string; readonly written: string };
type Prefixes = ReadonlyMap<string, string>;

const SPRING_NAMESPACE = /^https?:\/\/www\.springframework\.org\/schema\/([\w/-]+?)\/?$/;
const IGNORED_NAMESPACES = new Set(['http://www.w3.org/2001/XMLSchema-instance', 'xsi', 'xml']);
const VERBATIM = /<!--[^]*?(-->|$)|<!\[CDATA\[[^]*?(\]\]>|$)|<\?[^]*?(\?>|$)/g;
const NO_PREFIXES: Prefixes = new Map([['xml', 'xml']]);
const NOT_LITERAL = /[&\n\t]/;
const TAG_START = /<[^\s/>]+/y;
const ATTRIBUTE = /\s+([^\s=>]+)\s*=\s*(?:"([^"]*)"|'([^']*)')/y;

/** The parser accepts almost anything, so the validator goes first. */
function parse(text: string, file: string, placeAt: (offset: number) => Place): ParsedNode[] {
  const { XMLParser, XMLValidator } = libraries.parser();
  const verdict = XMLValidator.validate(text);
  if (verdict !== true) {
    const { msg, line, col } = verdict.err;
    if (!msg.startsWith("Invalid '["))
      throw malformed(`The XML is not well formed: ${msg}`, { file, line, column: col || 1 });
    const open = [...msg.matchAll(/"([^"]+)"/g)].slice(-3).map(([, tag]) => `<${tag}>`);
    throw malformed(`The file ends inside ${open.join(' ')}.`, placeAt(text.length), 'Close these elements.');
  }
  try {
    // The parser looks for closing quotes even in a processing instruction, which is ignored anyway.
    const plain = text.includes('<?')
      ? text.replace(VERBATIM, (part) => (part[1] === '?' ? part.replace(/['"]/g, ' ') : part))
      : text;
    return new XMLParser({
      preserveOrder: true,
      ignoreAttributes: true,
      captureMetaData: true,
      cdataPropName: '#cdata',
      ignorePiTags: true,
      processEntities: false,
      parseTagValue: false,
      trimValues: false,
      jPath: false,
      maxNestedTags: MAX_DEPTH * 2,
    }).parse(plain) as ParsedNode[];
  } catch (error) {
    if (/nested/i.test(messageOf(error))) throw tooDeep('elements', placeAt(0));
    throw malformed(`The XML is not well formed: ${messageOf(error)}`, placeAt(0));
  }
}

/**
 * The attributes of the validated tag at `offset`. The parser would rename some, such as `toString`,
 * and spends most of its time on them.
 */
function attributesAt(source: string, offset: number): RawAttribute[] {
  const found: RawAttribute[] = [];
  TAG_START.lastIndex = offset;
  TAG_START.test(source);
  ATTRIBUTE.lastIndex = TAG_START.lastIndex;
  for (let match = ATTRIBUTE.exec(source); match; match = ATTRIBUTE.exec(source))
    found.push({ name: match[1]!, written: match[2] ?? match[3]! });
  return found;
}

function declaresPrefix(name: string): boolean {
  return name === 'xmlns' || name.startsWith('xmlns:');
}

function declaredPrefixes(raw: readonly RawAttribute[], outer: Prefixes): Prefixes {
  let prefixes: Map<string, string> | undefined;
  for (const { name, written } of raw) {
    if (!declaresPrefix(name)) continue;
    const uri = written.trim();
    (prefixes ??= new Map(outer)).set(name.slice('xmlns:'.length), SPRING_NAMESPACE.exec(uri)?.[1] ?? uri);
  }
  return prefixes ?? outer;
}

/** Reads an XML file into elements that know their namespace and place. */
export function readXml(file: string): XmlElement {
  const source = decodeXml(readBytes(file), file);
  const placeAt = placesIn(file, source);
  const entities = new Entities();
  const start = readProlog(source, entities, placeAt);
  if (!/^<[^!?]/.test(source.slice(start, start + 2))) {
    const reason = start < source.length ? 'An element was expected here.' : 'The file holds no element.';
    throw malformed(reason, placeAt(start), 'A file has one root element, such as <beans>.');
  }
  // Blanking the prolog keeps every offset.
  const nodes = parse(source.slice(0, start).replace(/[^\n]/g, ' ') + source.slice(start), file, placeAt);
  const META = libraries.parser().XMLParser.getMetaDataSymbol() as unknown as symbol;
  const spanOf = (node: ParsedNode): { startIndex: number; endIndex: number } =>
    node[META] as { startIndex: number; endIndex: number };

  function namespaceOf(tag: string, prefixes: Prefixes, place: Place): string {
    const colon = tag.indexOf(':');
    const prefix = colon < 0 ? '' : tag.slice(0, colon);
    const namespace = prefixes.get(prefix);
    if (namespace !== undefined || prefix === '') return namespace ?? '';
    // A file without namespaces may use Spring's usual prefixes as they are.
    if (!prefixes.has('')) return prefix;
    const fix = `Declare it on the root element, for example xmlns:${prefix}="http://www.springframework.org/schema/${prefix}".`;
    throw malformed(`The prefix of "${tag}" is not declared.`, place, fix);
  }

  function elementOf(node: ParsedNode, tag: string, outer: Prefixes, depth: number): XmlElement {
    const { startIndex } = spanOf(node);
    const place = placeAt(startIndex);
    if (depth > MAX_DEPTH) throw tooDeep('elements', place);
    const raw = attributesAt(source, startIndex);
    const prefixes = declaredPrefixes(raw, outer);
    const attributes: Record<string, string> = {};
    const qualified: QualifiedAttribute[] = [];
    for (const { name, written } of raw) {
      if (declaresPrefix(name)) continue;
      const value = NOT_LITERAL.test(written) ? entities.expand(written.replace(/[\n\t]/g, ' '), place) : written;
      const colon = name.indexOf(':');
      const namespace = colon < 0 ? '' : namespaceOf(name, prefixes, place);
      if (colon < 0 && name !== '__proto__') attributes[name] = value;
      else if (!IGNORED_NAMESPACES.has(namespace))
        qualified.push({ namespace, name: name.slice(colon + 1), tag: name, value });
    }
    const children: XmlElement[] = [];
    let text = '';
    for (const child of node[tag] as ParsedNode[]) {
      const key = tagOf(child);
      if (key === '#text') text += entities.expand(child[key] as string, place);
      else if (key === '#cdata') text += (child[key] as ParsedNode[])[0]?.['#text'] ?? '';
      else children.push(elementOf(child, key, prefixes, depth + 1));
    }
    const namespace = namespaceOf(tag, prefixes, place);
    return { namespace, name: tag.slice(tag.indexOf(':') + 1), tag, attributes, qualified, children, text, place };
  }

  const root = nodes.find((node) => tagOf(node) !== '#text')!;
  const end = skipMisc(source, spanOf(root).endIndex);
  if (end < source.length) {
    throw malformed('Something follows the root element.', placeAt(end), 'Move it inside the root element.');
  }
  return elementOf(root, tagOf(root), NO_PREFIXES, 1);
}

function tagOf(node: ParsedNode): string {
  for (const key in node) if (key !== ':@') return key;
  return '';
}
