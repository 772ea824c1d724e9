import { InputError, MAX_JSON_DEPTH } from '#input';

export interface JsonFragment {
  /** An `entry` comes before the `document` that held it, whose `entry` list is then empty. */
  kind: 'document' | 'entry';
  line: number;
  bytes: Buffer;
}

interface OpenFragment {
  line: number;
  depth: number;
  parts: Buffer[];
  size: number;
}

const MAX_RESOURCE_MEGABYTES = 128;
const MAX_BLANK_LINES = 10_000_000;
const [QUOTE, BACKSLASH, LINE_FEED, OPEN_OBJECT, CLOSE_OBJECT, OPEN_LIST, CLOSE_LIST] = Buffer.from('"\\\n{}[]');
const BETWEEN_DOCUMENTS = new Set(Buffer.from(' \t\r\n[],\uFEFF\x1a\x1e'));

/**
 * Cuts a stream of JSON into pieces small enough to parse whole: each object of a file, an NDJSON file or a list, and
 * each item of such an object's `entry`. It follows only brackets and strings; parsing a piece finds the other faults.
 */
export class JsonSplitter {
  private line = 1;
  private depth = 0;
  private inString = false;
  private escaped = false;
  private inEntries = false;
  private entriesLine = 0;
  /** The start of the latest string directly in the document. */
  private key = '';
  private readonly open: OpenFragment[] = [];

  constructor(private readonly sourceName: string) {}

  push(chunk: Buffer): JsonFragment[] {
    const fragments: JsonFragment[] = [];
    let sliceStart = 0;
    for (let index = 0; index < chunk.length; index++) {
      const byte = chunk[index];
      if (this.inString) {
        this.readString(byte);
      } else if (byte === LINE_FEED) {
        this.line++;
      } else if (this.depth === 0 && byte !== OPEN_OBJECT) {
        if (!BETWEEN_DOCUMENTS.has(byte)) throw this.createStrayTextError(byte);
      } else if (byte === QUOTE) {
        this.inString = true;
        if (this.depth === 1) this.key = '';
      } else if (byte === OPEN_OBJECT || byte === OPEN_LIST) {
        if (this.depth === 1) this.inEntries = byte === OPEN_LIST && this.key === 'entry';
        if (this.depth === 1 && this.inEntries) {
          this.appendBytes(chunk.subarray(sliceStart, index + 1));
          this.entriesLine = this.line;
        }
        if (this.depth === 0 || this.isBetweenEntries()) {
          sliceStart = index;
          this.open.push({ line: this.line, depth: this.depth, parts: [], size: 0 });
        }
        if (++this.depth > MAX_JSON_DEPTH)
          throw this.createError(this.line, `JSON is nested more than ${MAX_JSON_DEPTH} levels deep`);
      } else if (byte === CLOSE_OBJECT || byte === CLOSE_LIST) {
        if (this.isBetweenEntries()) {
          // Blank lines in the entries' place keep the line numbers of later errors true.
          this.appendBytes(Buffer.alloc(Math.min(this.line - this.entriesLine, MAX_BLANK_LINES), LINE_FEED));
          sliceStart = index;
        }
        if (--this.depth !== this.open.at(-1)?.depth) continue;
        this.appendBytes(chunk.subarray(sliceStart, index + 1));
        const { line, parts } = this.open.pop() as OpenFragment;
        fragments.push({ kind: this.depth === 0 ? 'document' : 'entry', line, bytes: Buffer.concat(parts) });
      }
    }
    if (!this.isBetweenEntries()) this.appendBytes(chunk.subarray(sliceStart));
    return fragments;
  }

  end(): void {
    const fragment = this.open.at(-1);
    if (fragment)
      throw this.createError(fragment.line, 'the object that starts here is never closed; the file may be cut short');
  }

  private isBetweenEntries(): boolean {
    return this.depth === 2 && this.inEntries;
  }

  private readString(byte: number): void {
    if (byte === LINE_FEED) throw this.createError(this.line, 'not valid JSON: a string is never closed');
    if (this.escaped) this.escaped = false;
    else if (byte === BACKSLASH) this.escaped = true;
    else if (byte === QUOTE) this.inString = false;
    else if (this.depth === 1 && this.key.length < 6) this.key += String.fromCharCode(byte);
  }

  private appendBytes(bytes: Buffer): void {
    const fragment = this.open.at(-1);
    if (!fragment) return;
    fragment.parts.push(bytes);
    fragment.size += bytes.length;
    if (fragment.size > MAX_RESOURCE_MEGABYTES * 1024 * 1024)
      throw this.createError(fragment.line, `one resource is larger than ${MAX_RESOURCE_MEGABYTES} MB`);
  }

  private createStrayTextError(byte: number): InputError {
    const xml = String.fromCharCode(byte) === '<';
    return this.createError(
      this.line,
      xml ? 'this is XML, and only FHIR JSON is read; export it with _format=json' : 'not valid JSON: expected "{"',
    );
  }

  private createError(line: number, cause: string): InputError {
    return new InputError(`${this.sourceName}, line ${line}: ${cause}`);
  }
}
