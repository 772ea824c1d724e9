import { isUtf8 } from 'node:buffer';
import chardet from 'chardet';
import { InputError } from './input-error.js';

const WIDE_ENCODINGS = ['utf-16le', 'utf-16be', 'utf-32le', 'utf-32be'] as const;
export type TextEncoding = 'utf-8' | 'windows-1252' | (typeof WIDE_ENCODINGS)[number];

const SAMPLE_BYTES = 64;
/** chardet's score for two Latin characters of UTF-16. Arbitrary bytes score less. */
const MIN_CONFIDENCE = 30;

/** Returns the encoding of text that has a byte-order mark or is UTF-16 or UTF-32, and null for other text. */
export function detectUnicodeEncoding(bytes: Uint8Array): TextEncoding | null {
  const sample = Buffer.from(bytes.subarray(0, SAMPLE_BYTES));
  if (sample.toString().startsWith('\uFEFF')) return 'utf-8';
  // This runs for every HL7 message, so text with no NUL and no byte of a byte-order mark skips the analysis.
  if (!sample.subarray(0, 4).some((byte) => byte === 0 || byte === 0xff)) return null;
  const matches = chardet.analyse(sample).filter(({ confidence }) => confidence >= MIN_CONFIDENCE);
  return matches.flatMap(({ name }) => WIDE_ENCODINGS.filter((wide) => wide === name.toLowerCase())).at(0) ?? null;
}

/** Decodes `bytes` in the detected Unicode encoding, or as Windows-1252 if they are not valid UTF-8. */
export async function decodeText(bytes: Buffer, sourceName: string): Promise<string> {
  const encoding = detectUnicodeEncoding(bytes) ?? (isUtf8(bytes) ? 'utf-8' : 'windows-1252');
  if (encoding === 'windows-1252') assertWindows1252(bytes, sourceName);
  // The code-page tables are slow to load and most files never need them.
  const text = encoding === 'utf-8' ? bytes.toString() : (await import('iconv-lite')).default.decode(bytes, encoding);
  // Old DOS tools end a file with Ctrl-Z.
  const content = text.replace(/^\uFEFF+/, '').replace(new RegExp(`${String.fromCharCode(0x1a)}\\s*$`), '');
  if (content.includes('\0')) throw new InputError(`${sourceName}: this is not a text file`);
  return content;
}

/**
 * Throws on byte sequences that Western text does not contain. Any bytes decode as Windows-1252, and chardet reports
 * Latin-1 for an English file with a few Cyrillic or Chinese names.
 */
function assertWindows1252(bytes: Buffer, sourceName: string): void {
  const text = bytes.toString('latin1');
  const signatures: [RegExp, string][] = [
    [/\xc3[\x80-\x9f\xa1-\xbf]/, 'mixes UTF-8 with another encoding'],
    [/([\xa1-\xff])(?!\1)[\xa1-\xff]{3}|(?:[\x82\x83][^\r\n]){3}/, 'is in a code page other than Windows-1252'],
  ];
  for (const [pattern, cause] of signatures) {
    const position = text.search(pattern);
    if (position < 0) continue;
    const line = text.slice(0, position).split(/\r\n|\r|\n/).length;
    throw new InputError(`${sourceName}, line ${line}: the file ${cause}; save it as UTF-8`);
  }
}
