import { isUtf8 } from 'node:buffer';
import { createRequire } from 'node:module';
import { LRUCache } from 'lru-cache';
import type * as Hl7Client from 'node-hl7-client';
import { decodeBytes } from './character-set-decoder.js';

const HEADER = /^MSH([^\p{L}\p{N}\p{Cc}\s])(?!\1)((?:(?!\1)[^\p{L}\p{N}\p{Cc}\s]){1,6})\1/u;
const STANDARD_ENCODING = '^~\\&';
const MAX_REPETITIONS = 30;
const MAX_CACHED_FIELD_LENGTH = 100;
const syntaxCache = new LRUCache<string, Hl7Syntax>({ max: 10 });
let hl7Client: typeof Hl7Client | undefined;

/** Loads node-hl7-client on first use. It takes over 200 ms, and most commands never need it. */
function loadHl7Client(): typeof Hl7Client {
  return (hl7Client ??= createRequire(import.meta.url)('node-hl7-client') as typeof Hl7Client);
}

/** Repetitions of components, still escaped. A component with subcomponents is their list. */
export type FieldTree = (string | string[])[][];

/** A message's delimiters, and the escapes that go with them. */
export class Hl7Syntax {
  static readonly standard = new Hl7Syntax(`|${STANDARD_ENCODING}`, false);

  /** A header-only message, from which node-hl7-client takes the delimiters of the segments that it parses. */
  private root?: Hl7Client.Message;
  private readonly delimiterByRole: Record<'field' | 'component' | 'repetition' | 'escape' | 'subcomponent', string>;
  private readonly fieldCache = new LRUCache<string, FieldTree>({ max: 5000 });
  /** Maps each delimiter to its escape sequence. */
  private readonly escapeSequences: Map<string, string>;

  private constructor(
    /** Field, component, repetition, escape and subcomponent, in that order. */
    readonly delimiters: string,
    readonly repaired: boolean,
  ) {
    const [field, component, repetition, escape, subcomponent] = delimiters;
    this.delimiterByRole = { field, component, repetition, escape, subcomponent };
    this.escapeSequences = new Map([...'FSRET'].map((code, index) => [delimiters[index], escape + code + escape]));
  }

  /** Returns null unless `text` begins with a usable MSH-1 and MSH-2. */
  static detect(text: string): Hl7Syntax | null {
    const [header, field, encoding] = HEADER.exec(text.slice(0, 12)) ?? [];
    if (!header || /[\ud800-\udfff]/.test(header)) return null;
    const cached = syntaxCache.get(header);
    if (cached) return cached;
    const delimiters = repairDelimiters(field, encoding);
    const syntax = new Hl7Syntax(delimiters, !`${field}${encoding}`.startsWith(delimiters));
    syntaxCache.set(header, syntax);
    return syntax;
  }

  /**
   * node-hl7-client creates an event emitter per component, which dominates parsing time. It is therefore used only for
   * fields with repetitions or subcomponents, and the results are cached.
   */
  parseField(raw: string): FieldTree {
    const { field, component, repetition, subcomponent } = this.delimiterByRole;
    if (raw === '') return [];
    if (!raw.includes(repetition) && !raw.includes(subcomponent))
      return [raw.includes(component) ? raw.split(component) : [raw]];
    const cached = this.fieldCache.get(raw);
    if (cached) return cached;
    // A slice would keep its whole message in memory, attachments and all.
    const copy = Buffer.from(raw).toString();
    const { Segment } = loadHl7Client();
    this.root ??= this.createMessage();
    const repetitions = new Segment(this.root, `ZZZ${field}${copy}`).get(1).toArray().slice(0, MAX_REPETITIONS);
    const tree = repetitions.map((repetitionNode) =>
      repetitionNode
        .toArray()
        .map((part) => (part.toRaw().includes(subcomponent) ? part.toArray() : [part]).map((leaf) => leaf.toRaw())),
    );
    if (raw.length <= MAX_CACHED_FIELD_LENGTH) this.fieldCache.set(copy, tree);
    return tree;
  }

  /** Returns a message with only MSH-1 and MSH-2. The library writes values verbatim, so pass each through `escape`. */
  createMessage(): Hl7Client.Message {
    const { Message } = loadHl7Client();
    return new Message({ text: `MSH${this.delimiters}\r` });
  }

  /** Escapes the delimiters in `text`. Control characters, which could end a segment or a frame, become spaces. */
  escape(text: string): string {
    return text
      .replace(/\p{Cc}/gu, ' ')
      .replace(/[^A-Za-z\d ]/g, (character) => this.escapeSequences.get(character) ?? character);
  }

  /** Decodes escape sequences, including multi-byte hex escapes and line breaks, which node-hl7-client does not. */
  unescape(raw: string, characterSet: string): string {
    const { field, component, repetition, escape, subcomponent } = this.delimiterByRole;
    if (!raw.includes(escape)) return raw;
    const literals = new Map(Object.entries({ F: field, S: component, R: repetition, E: escape, T: subcomponent }));
    // Neighbouring hex escapes may be the bytes of one character.
    const parts = raw.split(escape);
    let text = parts[0];
    let hex = '';
    for (let index = 1; index < parts.length; index += 2) {
      const [code, following] = [parts[index], parts.at(index + 1)];
      const isHex = following !== undefined && /^X([\da-f]{2})+$/i.test(code);
      if (isHex) hex += code.slice(1);
      if (isHex && following === '') continue;
      text += decodeHex(hex, characterSet);
      hex = '';
      if (following === undefined) text += escape + code;
      else
        text +=
          (isHex ? '' : (literals.get(code) ?? decodeFormattingEscape(code) ?? escape + code + escape)) + following;
    }
    return text + decodeHex(hex, characterSet);
  }
}

/** Repairs an MSH-2 whose escape character is doubled or missing. */
function repairDelimiters(field: string, encoding: string): string {
  const declared = [...new Set(encoding)].slice(0, 4);
  if (declared.length === 3 && declared[2] === '&' && ![field, ...declared].includes('\\')) declared.splice(2, 0, '\\');
  const fallbacks = [...STANDARD_ENCODING.slice(declared.length), '\u0001', '\u0002', '\u0003', '\u0004'];
  return [...new Set([field, ...declared, ...fallbacks])].slice(0, 5).join('');
}

function decodeFormattingEscape(code: string): string | undefined {
  if (/^\.(br|sp|ce)/.test(code)) return '\n';
  return /^([HN]|\.[a-z]{2}.*|[CM][\dA-F]+|Z.*)$/.test(code) ? '' : undefined;
}

function decodeHex(hex: string, characterSet: string): string {
  const bytes = Buffer.from(hex, 'hex');
  return decodeBytes(bytes, characterSet === 'utf-8' && !isUtf8(bytes) ? 'windows-1252' : characterSet);
}
