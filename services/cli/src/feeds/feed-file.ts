import { createReadStream } from 'node:fs';
import { stat } from 'node:fs/promises';
import { Readable } from 'node:stream';
import { decodeBytes } from '#hl7';
import { InputError, detectUnicodeEncoding } from '#input';
import { toFileError, readUserFile } from '../user-file.js';

const SNIFFED_BYTES = 65_536;
const MAX_PIPED_MEGABYTES = 256;
const HL7_START = /MSH\|\^|(^|[\r\n\v])\s*(MSH|FHS|BHS)([^\w\s]{4}|\|)|^\s*(EVN|PID|PV1|SCH)\|/;

export interface FeedFile {
  path: string;
  format: 'hl7' | 'fhir' | 'other';
  /** Each call reads from the start. */
  open: () => AsyncIterable<Buffer>;
}

/** Tells a file's format by its content, whatever its name. */
export async function openFeedFile(path: string): Promise<FeedFile> {
  try {
    // A pipe can be read only once.
    const piped = (await stat(path)).isFile() ? null : await readUserFile(path, MAX_PIPED_MEGABYTES);
    const open = () => (piped ? Readable.from([piped]) : createReadStream(path, { highWaterMark: SNIFFED_BYTES }));
    let start: Buffer = Buffer.alloc(0);
    for await (const chunk of open()) {
      start = (chunk as Buffer).subarray(0, SNIFFED_BYTES);
      break;
    }
    return { path, format: detectFormat(start, path), open };
  } catch (error) {
    throw toFileError(path, error);
  }
}

function detectFormat(start: Buffer, path: string): FeedFile['format'] {
  if (start[0] === 0x1f && start[1] === 0x8b)
    throw new InputError(`${path}: it is compressed with gzip; unpack it first`);
  if (start.toString('latin1', 0, 4) === 'PK\u0003\u0004') return 'other';
  const text = decodeBytes(start, detectUnicodeEncoding(start) ?? 'windows-1252').trim();
  if (text === '' && start.length < SNIFFED_BYTES) throw new InputError(`${path}: the file is empty`);
  if (text.startsWith('<') && text.includes('urn:hl7-org:v2xml')) {
    throw new InputError(`${path}: HL7 v2 in XML is not read; use its pipe-delimited form, or FHIR as JSON`);
  }
  // The FHIR reader explains that XML is not read.
  if (/^(\{|<|\[\s*[{\]])/.test(text)) return 'fhir';
  if (HL7_START.test(text)) return 'hl7';
  if (/\.(nd)?jsonl?$/i.test(path)) return 'fhir';
  if (/\.(hl7|er7)$/i.test(path)) throw new InputError(`${path}: no HL7 message was found; each begins with MSH`);
  return 'other';
}
