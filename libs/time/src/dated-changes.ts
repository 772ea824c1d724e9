/** Returns `base` with the keys of every change that starts on or before `date`. A later change wins. */
export function applyDatedChanges<Base extends object>(
  base: Base,
  changes: readonly { startsOn: string }[] | undefined,
  date: string,
): Base {
  return (changes ?? [])
    .filter(({ startsOn }) => startsOn <= date)
    .sort((left, right) => left.startsOn.localeCompare(right.startsOn))
    .reduce((current, { startsOn, ...change }) => ({ ...current, ...change }), base);
}
