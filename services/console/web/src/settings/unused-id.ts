/** Returns an id of the form `prefix-N` that is not in use. */
export function generateUnusedId(existing: { id: string }[], prefix: string): string {
  let number = existing.length + 1;
  while (existing.some(({ id }) => id === `${prefix}-${number}`)) number++;
  return `${prefix}-${number}`;
}
