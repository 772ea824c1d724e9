import { isAscii, isUtf8 } from 'node:buffer';
import { createRequire } from 'node:module';
import type iconv from 'iconv-lite';
import { CHARACTER_SETS, type CharacterSet } from '#clinical';
import { detectUnicodeEncoding } from '#input';

export interface CharacterSetChoice {
  characterSet: string;
  warning?: string;
}

const UNSPECIFIED_CHARACTER_SET = /^(|ascii|usascii|isoir6)$/;
const ALIASES = new Map<string, CharacterSet>([
  ...CHARACTER_SETS.map((name) => [normalizeName(name).replace(/^iso/, ''), name] as const),
  ['unicode', 'utf-8'],
  ['unicodeutf8', 'utf-8'],
  ['latin1', 'iso-8859-1'],
  ['cp1252', 'windows-1252'],
  ['gb180302000', 'gb18030'],
  ['ksx1001', 'euc-kr'],
]);

/** Chooses by precedence: a byte-order mark, MSH-18 (`declared`), the feed's `setting`, valid UTF-8, Windows-1252. */
export function chooseCharacterSet(bytes: Buffer, declared: string, setting: CharacterSet | null): CharacterSetChoice {
  const detectedEncoding = detectUnicodeEncoding(bytes);
  if (detectedEncoding && detectedEncoding !== 'utf-8') return { characterSet: detectedEncoding };
  const validUtf8 = isUtf8(bytes);
  if (detectedEncoding && validUtf8) return { characterSet: detectedEncoding };

  const declaredSet = declared === '' ? undefined : ALIASES.get(normalizeName(declared).replace(/^iso/, ''));
  const chosen = declaredSet ?? setting ?? (validUtf8 ? 'utf-8' : 'windows-1252');
  if (isAscii(bytes)) return { characterSet: chosen };
  if (chosen === 'utf-8' && !validUtf8) {
    const characterSet = setting && setting !== 'utf-8' ? setting : 'windows-1252';
    return { characterSet, warning: `The message is not valid UTF-8; read as ${characterSet}` };
  }
  // Latin-1 text is almost never valid UTF-8, so the message was transcoded without updating MSH-18.
  if (declaredSet === 'iso-8859-1' && validUtf8) {
    return { characterSet: 'utf-8', warning: 'MSH-18 says Latin-1 but the message is UTF-8; read as UTF-8' };
  }
  if (declaredSet || UNSPECIFIED_CHARACTER_SET.test(normalizeName(declared))) return { characterSet: chosen };
  return { characterSet: chosen, warning: `MSH-18 names an unknown character set; read as ${chosen}` };
}

export function decodeBytes(bytes: Buffer, characterSet: string): string {
  if (characterSet === 'utf-8') return bytes.toString().replace(/^\uFEFF/, '');
  if (isAscii(bytes) && /^(ascii|iso-8859-\d+|windows-125\d)$/.test(characterSet)) return bytes.toString('latin1');
  // Senders who say Latin-1 mean Windows-1252, which differs only by giving glyphs to unused control codes.
  return loadIconv().decode(bytes, characterSet === 'iso-8859-1' ? 'windows-1252' : characterSet);
}

export function encodeText(text: string, characterSet: string): Buffer {
  return characterSet === 'utf-8' ? Buffer.from(text) : loadIconv().encode(text, characterSet, { addBOM: false });
}

function normalizeName(name: string): string {
  return name.toLowerCase().replace(/[^a-z0-9]/g, '');
}

let loadedIconv: typeof iconv | undefined;

/** The code-page tables are slow to load, and most messages are UTF-8. */
export function loadIconv(): typeof iconv {
  return (loadedIconv ??= createRequire(import.meta.url)('iconv-lite') as typeof iconv);
}
