const PROVISIONAL_CODE_PATTERN = /^mul-x-([a-z]{2,3})-([a-z]{2,3})$/;

/**
 * Returns the code that stands for an ambiguous value until it is reviewed, as `mul-x-cmn-yue` for "Chinese". It names
 * the two likeliest `candidates`, and only someone who speaks both serves it.
 */
export function formatProvisionalLanguage(candidates: readonly string[] = []): string | undefined {
  const code = `mul-x-${candidates.slice(0, 2).join('-')}`;
  return PROVISIONAL_CODE_PATTERN.test(code) ? code : undefined;
}

/** Returns the candidates that a provisional `code` names, or null for any other code. */
export function parseProvisionalLanguage(code: string): string[] | null {
  return code.startsWith('mul-') ? (PROVISIONAL_CODE_PATTERN.exec(code)?.slice(1) ?? null) : null;
}
