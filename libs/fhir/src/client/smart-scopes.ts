/** What a client does with one resource type, in SMART's letters: create, read, update, search. */
export interface ResourceAccess {
  type: string;
  letters: 'r' | 'rs' | 'crus';
  /** Dropped from the request if the token endpoint answers `invalid_scope`. */
  optional?: boolean;
}

const V1_LETTERS = new Map(Object.entries({ read: 'rs', write: 'cud', '*': 'cruds' }));

export function buildSmartScope(requiredAccess: readonly ResourceAccess[], version: 'v1' | 'v2' = 'v1'): string {
  return requiredAccess
    .flatMap(({ type, letters }) => {
      const suffixes = version === 'v2' ? [letters] : ['read', ...(letters === 'crus' ? ['write'] : [])];
      return suffixes.map((suffix) => `system/${type}.${suffix}`);
    })
    .join(' ');
}

/** Returns the entries of `requiredAccess` that `scope`, in v1 or v2 syntax, does not cover. */
export function findUngrantedAccess(scope: string, requiredAccess: readonly ResourceAccess[]): ResourceAccess[] {
  const granted = [...scope.matchAll(/\bsystem\/([\w*]+)\.([\w*]+)/g)];
  return requiredAccess.filter(({ type, letters }) => {
    const grantedLetters = granted
      .filter(([, grantedType]) => grantedType === type || grantedType === '*')
      .map(([, , suffix]) => V1_LETTERS.get(suffix.toLowerCase()) ?? suffix)
      .join('');
    return [...letters].some((letter) => !grantedLetters.includes(letter));
  });
}
