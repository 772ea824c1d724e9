import type { CharacterSet } from '#clinical';
import { chooseCharacterSet, decodeBytes } from './character-set-decoder.js';
import { Hl7Segment } from './hl7-segment.js';
import { Hl7Syntax } from './hl7-syntax.js';

const MAX_SEGMENTS = 100_000;
const MAX_SEGMENTS_PER_NAME = 50;
const MAX_GROUPS = 100;
const HEADER_BYTES = 4096;
const FIRST_LINE = /^\s*([^\r\n]*)/;
const SEGMENT_NAME = /^[A-Z][A-Z0-9]{2}/;

/**
 * An error that rejects the whole message. Its text goes to the journal and the sender, so it must hold no patient
 * data.
 */
export class Hl7Error extends Error {
  constructor(
    message: string,
    /** From HL7 table 0357. */
    readonly code: 100 | 101 | 200 | 207,
  ) {
    super(message);
  }
}

/** A decoded message, with the warnings collected while reading it. */
export class Hl7Message {
  /** Of `segments`. Most lookups are for a segment that the message does not have. */
  private readonly names: string[];

  private constructor(
    readonly syntax: Hl7Syntax,
    readonly characterSet: string,
    readonly segments: Hl7Segment[] = [],
    readonly warnings = new Set<string>(),
  ) {
    this.names = segments.map(({ name }) => name);
  }

  static parse(bytes: Buffer, setting: CharacterSet | null): Hl7Message {
    const { characterSet, warning } = chooseCharacterSet(bytes, readDeclaredCharacterSet(bytes), setting);
    const text = decodeBytes(bytes, characterSet).trim();
    const syntax = Hl7Syntax.detect(text);
    if (!syntax) {
      const fault = text.startsWith('MSH')
        ? 'MSH-1 and MSH-2 hold no delimiters'
        : 'It does not begin with an MSH segment';
      throw new Hl7Error(fault, 100);
    }
    const message = new Hl7Message(syntax, characterSet);
    if (warning) message.warn(warning);
    if (syntax.repaired) message.warn(`MSH-2 is malformed; read as ${syntax.delimiters.slice(1)}`);
    message.addSegments(text);
    return message;
  }

  get header(): Hl7Segment {
    return this.segments[0];
  }

  findSegment(name: string): Hl7Segment | undefined {
    const index = this.names.indexOf(name);
    return index < 0 ? undefined : this.segments[index];
  }

  findSegments(name: string, containing = ''): Hl7Segment[] {
    if (!this.names.includes(name)) return [];
    const found = this.segments.filter((segment) => segment.name === name && segment.line.includes(containing));
    return found.slice(0, MAX_SEGMENTS_PER_NAME);
  }

  /** Returns a view with only `segments`. It shares its warnings with this message. */
  withSegments(segments: Hl7Segment[]): Hl7Message {
    return new Hl7Message(this.syntax, this.characterSet, segments, this.warnings);
  }

  /**
   * Splits into one message per `name` segment. Each holds that segment's group, the segments before the first group,
   * and the trailing segments from the first match of `sharedFrom`.
   */
  splitAt(name: string, sharedFrom?: RegExp): Hl7Message[] {
    const { segments } = this;
    const starts: number[] = [];
    segments.forEach((segment, index) => segment.name === name && starts.push(index));
    if (starts.length <= 1) return [this];
    const shared = segments.findIndex(
      (segment, index) => index > starts[starts.length - 1] && sharedFrom?.test(segment.name),
    );
    const end = shared < 0 ? segments.length : shared;
    if (starts.length > MAX_GROUPS) this.warn(`Only the first ${MAX_GROUPS} ${name} segments were read`);
    const [before, after] = [segments.slice(0, starts[0]), segments.slice(end)];
    return starts
      .slice(0, MAX_GROUPS)
      .map((start, index) =>
        this.withSegments([...before, ...segments.slice(start, starts[index + 1] ?? end), ...after]),
      );
  }

  warn(warning: string): void {
    this.warnings.add(warning);
  }

  private addSegments(text: string): void {
    const lines = splitLines(text, this.syntax.delimiters[0]);
    if (lines.length === MAX_SEGMENTS) this.warn(`Only the first ${MAX_SEGMENTS} lines were read`);
    for (const untrimmed of lines) {
      const line = untrimmed.trim();
      if (isSegment(line, this.syntax.delimiters[0])) {
        const segment = new Hl7Segment(line, this.syntax, this.characterSet);
        this.segments.push(segment);
        this.names.push(segment.name);
      } else if (line !== '') this.warn('A line that is not a segment was skipped');
    }
  }
}

function isSegment(line: string, separator: string): boolean {
  return SEGMENT_NAME.test(line) && (line.length === 3 || line[3] === separator);
}

/**
 * Where segments end with CR a lone LF is text, but an edited file can mix the two. So LF also ends a segment when
 * another follows, unless it stands in a note and the message has a proper segment of that name.
 */
function splitLines(text: string, separator: string): string[] {
  if (!text.includes('\r')) return text.split('\n', MAX_SEGMENTS);
  if (!text.includes('\n')) return text.split('\r', MAX_SEGMENTS);
  const runs = text.split(/\r\n?/, MAX_SEGMENTS);
  if (!runs.some((run) => run.includes('\n'))) return runs;
  const properNames = new Set(runs.map((run) => run.slice(0, 4)));
  const lines: string[] = [];
  for (const run of runs) {
    let isNote = false;
    for (const [index, part] of run.split('\n', MAX_SEGMENTS).entries()) {
      const isText =
        index > 0 && (part.length < 4 || !isSegment(part, separator) || (isNote && properNames.has(part.slice(0, 4))));
      if (isText) lines[lines.length - 1] += `\n${part}`;
      else if (lines.push(part) === MAX_SEGMENTS) return lines;
      else isNote = /^(NTE|OBX)/.test(part);
    }
  }
  return lines;
}

/** MSH-18 has to be read before the message is decoded. It is ASCII in every character set that MLLP can carry. */
function readDeclaredCharacterSet(bytes: Buffer): string {
  const header = FIRST_LINE.exec(bytes.toString('latin1', 0, HEADER_BYTES))?.[1] ?? '';
  if (!header.startsWith('MSH') || header.length < 6) return '';
  return header.split(header[3], 18).at(17)?.split(header[5], 1)[0] ?? '';
}
