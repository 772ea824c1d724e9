const STOP_WORDS = new Set(['language', 'languages', 'dialect', 'speaking', 'speaker', 'spoken', 'interpreter']);

/** The words of a label, without case, Latin accents or punctuation. */
export function tokenizeLabel(label: string): string[] {
  return label
    .normalize('NFKD')
    .replace(/[\u0300-\u036f'’‘ʼ`´]/g, '')
    .toLowerCase()
    .split(/[^\p{L}\p{M}\p{N}]+/u)
    .filter((word) => word !== '' && !STOP_WORDS.has(word));
}

/** Equal for "Creole, Haitian" and "haitian creole". */
export function toLabelKey(words: readonly string[]): string {
  return [...words].sort().join(' ');
}

/** Whether one insertion, deletion, replacement or swap of neighbours turns one word into the other. */
export function isWithinOneEdit(first: string, second: string): boolean {
  if (Math.abs(first.length - second.length) > 1) return false;
  let start = 0;
  while (start < first.length && first[start] === second[start]) start++;
  const [left, right] = [first.slice(start), second.slice(start)];
  const swapped = left[0] === right[1] && left[1] === right[0] && left.slice(2) === right.slice(2);
  return swapped || left.slice(1) === right.slice(1) || left.slice(1) === right || left === right.slice(1);
}
