/* eslint-disable no-control-regex -- framing bytes are control characters */
import { InputError, detectUnicodeEncoding } from '#input';
import { loadIconv } from '../syntax/character-set-decoder.js';

const MAX_MESSAGE_MEGABYTES = 64;
/** Here bytes are held as Latin-1 text, one character each. */
const UTF8_BOM = '\xef\xbb\xbf';
const MAX_BOUNDARY_LENGTH = 8;
const BOUNDARY =
  /\x1c|MSH\|\^~\\&|(?<=[\r\n\x0b\x1c\0]|\xef\xbb\xbf)(?:MSH(?:\||[!-/:-@[-`{-~]{4})|(?:FHS|BHS|BTS|FTS)[!-/:-@[-`{-~\r\n])/g;
const ENVELOPE_LINE = /^(?:FHS|BHS|BTS|FTS)[^\r\n]*/;
const BATCH = /^(?:FHS|BHS)|[\r\n]MSH[!-/:-@[-`{-~]{4}/;
const STEP_BYTES = 65_536;
const PADDING = new Set('\r\n\t \x0b\0\x1a');

/** Splits a byte stream into messages, dropping batch envelopes and MLLP framing. Non-HL7 text is emitted too. */
class MessageSplitter {
  /** The last consumed bytes, for the lookbehind in `BOUNDARY`. */
  private context = '\r\r\r';
  private unconsumed = '';
  private piece = '';

  get pendingBytes(): number {
    return this.piece.length;
  }

  push(chunk: Buffer, isLast = false): Buffer[] {
    const text = this.context + this.unconsumed + chunk.toString('latin1') + (isLast ? '\r' : '');
    let consumedIndex = this.context.length;
    const safeEndIndex = isLast ? text.length : Math.max(consumedIndex, text.length - MAX_BOUNDARY_LENGTH);
    const pieces: string[] = [];
    for (const { index } of text.matchAll(BOUNDARY)) {
      if (index < this.context.length || index >= safeEndIndex) continue;
      pieces.push(this.piece + text.slice(consumedIndex, index));
      this.piece = '';
      consumedIndex = index;
    }
    this.piece += text.slice(consumedIndex, safeEndIndex);
    this.context = text.slice(safeEndIndex - this.context.length, safeEndIndex);
    this.unconsumed = text.slice(safeEndIndex);
    if (isLast) pieces.push(this.piece);
    return pieces.flatMap((piece) => {
      const content = stripEnvelope(piece);
      return content === '' ? [] : [Buffer.from(content, 'latin1')];
    });
  }
}

/** Splits a batch frame into messages; any other frame is one message. Returns null above `maxMessageCount`. */
export function splitFrame(bytes: Buffer, maxMessageCount: number): Buffer[] | null {
  const text = trimPadding(bytes.toString('latin1'));
  if (text === '') return [];
  if (!BATCH.test(text)) return [detectUnicodeEncoding(bytes) ? bytes : Buffer.from(text, 'latin1')];
  const splitter = new MessageSplitter();
  const messages: Buffer[] = [];
  for (let from = 0; from < bytes.length && messages.length <= maxMessageCount; from += STEP_BYTES) {
    messages.push(...splitter.push(bytes.subarray(from, from + STEP_BYTES), from + STEP_BYTES >= bytes.length));
  }
  return messages.length > maxMessageCount ? null : messages;
}

/**
 * Streams the messages of a file in bounded memory. If the file has a byte-order mark or is UTF-16 or UTF-32, each
 * message is emitted as UTF-8 with a byte-order mark, which overrides MSH-18.
 */
export async function* splitFile(chunks: AsyncIterable<Buffer>, sourceName: string): AsyncGenerator<Buffer> {
  const splitter = new MessageSplitter();
  let start = Buffer.alloc(0);
  let transcoder: ReturnType<typeof createTranscoder> | undefined;
  for await (const chunk of chunks) {
    if (!transcoder) start = Buffer.concat([start, chunk]);
    if (!transcoder && start.length < 4) continue;
    const bytes = transcoder ? chunk : start;
    transcoder ??= createTranscoder(start);
    yield* splitter.push(transcoder.convert(bytes)).map(transcoder.mark);
    if (splitter.pendingBytes > MAX_MESSAGE_MEGABYTES * 2 ** 20) {
      throw new InputError(`${sourceName}: a message is larger than the limit of ${MAX_MESSAGE_MEGABYTES} MB`);
    }
  }
  yield* transcoder ? splitter.push(Buffer.alloc(0), true).map(transcoder.mark) : splitter.push(start, true);
}

function createTranscoder(start: Buffer): { convert: (bytes: Buffer) => Buffer; mark: (message: Buffer) => Buffer } {
  const encoding = detectUnicodeEncoding(start);
  const decoder = encoding && encoding !== 'utf-8' ? loadIconv().getDecoder(encoding) : null;
  const mark = Buffer.from(UTF8_BOM, 'latin1');
  return {
    convert: (bytes) => (decoder ? Buffer.from(decoder.write(bytes)) : bytes),
    mark: (message) => (encoding ? Buffer.concat([mark, message]) : message),
  };
}

function stripEnvelope(piece: string): string {
  // What lies between the end of one frame and the start of the next is noise.
  const framed = piece[0] === '\x1c' ? piece.slice(Math.max(piece.indexOf('\x0b'), 0) + 1) : piece;
  const content = trimPadding(framed.replace(ENVELOPE_LINE, ''));
  const isComment = content[0] === '#' && content.split(/[\r\n]+/).every((line) => line[0] === '#');
  return isComment ? '' : content;
}

function trimPadding(text: string): string {
  let [from, to] = [0, text.length];
  while (from < to && (PADDING.has(text[from]) || text.startsWith(UTF8_BOM, from))) from += text[from] < '\xef' ? 1 : 3;
  while (from < to && (PADDING.has(text[to - 1]) || text.endsWith(UTF8_BOM, to))) to -= text[to - 1] < '\xbf' ? 1 : 3;
  return text.slice(from, to);
}
