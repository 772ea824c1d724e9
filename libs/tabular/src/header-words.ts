const MAX_HEADER_LENGTH = 200;

export function normalizeWords(header: string): string {
  return header
    .slice(0, MAX_HEADER_LENGTH)
    .normalize('NFKD')
    .replace(/\p{M}/gu, '')
    .replace(/(\p{Ll})(\p{Lu}|\d)/gu, '$1 $2')
    .toLowerCase()
    .replaceAll('#', ' number ')
    .replace(/[^\p{L}\p{N}]+/gu, ' ')
    .trim();
}

export function toHeaderKey(header: string): string {
  return normalizeWords(header.replace(/^#\s*(?=\p{L})/u, '')).replaceAll(' ', '');
}

/** Returns the words of `header` outside brackets. */
export function stripNotes(header: string): string {
  return normalizeWords(header.slice(0, MAX_HEADER_LENGTH).replace(/\([^)]*\)|\[[^\]]*\]/g, ''));
}
