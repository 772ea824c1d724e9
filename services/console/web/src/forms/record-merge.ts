type JsonObject = Record<string, unknown>;

const isObject = (value: unknown): value is JsonObject =>
  typeof value === 'object' && value !== null && !Array.isArray(value);
const listKeys = (...objects: JsonObject[]) => [...new Set(objects.flatMap(Object.keys))];

export function isSameValue(left: unknown, right: unknown): boolean {
  if (Array.isArray(left) && Array.isArray(right))
    return left.length === right.length && left.every((item, index) => isSameValue(item, right[index]));
  if (isObject(left) && isObject(right))
    return listKeys(left, right).every((key) => isSameValue(left[key], right[key]));
  return Object.is(left, right);
}

/** Sets each key that `base` has and `edited` lacks to null, because the API keeps the value of an omitted key. */
export function markRemovedKeys(base: unknown, edited: unknown): unknown {
  if (Array.isArray(base) && Array.isArray(edited)) {
    const items = base.filter(isObject).filter((item) => 'id' in item);
    return edited.map((item: unknown) =>
      markRemovedKeys(isObject(item) && items.find(({ id }) => id === item.id), item),
    );
  }
  if (!isObject(base) || !isObject(edited)) return edited;
  const keys = listKeys(base, edited).filter((key) => base[key] !== undefined || edited[key] !== undefined);
  return Object.fromEntries(keys.map((key) => [key, markRemovedKeys(base[key], edited[key]) ?? null]));
}

/** A three-way merge. Where both sides changed a value, `latest` wins and the value's path is in `conflictPaths`. */
export function rebaseEdits<Value>(base: Value, edited: Value, latest: Value) {
  const conflictPaths: string[] = [];
  function merge(original: unknown, local: unknown, remote: unknown, path: string[]): unknown {
    if (isSameValue(original, local) || isSameValue(local, remote)) return remote;
    if (isSameValue(original, remote)) return local;
    if (isObject(original) && isObject(local) && isObject(remote)) {
      const entries = listKeys(remote, local).map(
        (key) => [key, merge(original[key], local[key], remote[key], [...path, key])] as const,
      );
      return Object.fromEntries(entries.filter(([, value]) => value !== undefined));
    }
    conflictPaths.push(path.join('.'));
    return remote;
  }
  return { value: merge(base, edited, latest, []) as Value, conflictPaths };
}
