import { z } from 'zod';
import { REMOTE_VENDOR_ID, type Site, siteSchema } from './schemas/index.js';

export type Changes = Record<string, unknown>;

/** A weekday that is omitted is a day off, so a week is replaced as one value. */
const REPLACED_KEYS = ['weeklyHours'];

export function isJsonObject(value: unknown): value is Changes {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

/**
 * Applies `changes` to `current`, a value of `schema`. The result is not validated.
 *
 * An omitted key keeps its value at any depth, and null removes a map entry or an optional key. An array is replaced,
 * but an item with an `id` is merged into the current item with that `id`.
 */
export function mergeChanges(schema: z.core.$ZodType | undefined, current: unknown, changes: unknown): unknown {
  const inner = unwrapSchema(schema);
  if (Array.isArray(changes) && inner instanceof z.ZodArray) {
    const items = Array.isArray(current) ? current.filter(isJsonObject).filter((item) => 'id' in item) : [];
    return changes.map((change: unknown) =>
      mergeChanges(inner.element, isJsonObject(change) && items.find(({ id }) => id === change.id), change),
    );
  }
  if (!isJsonObject(changes)) return changes;
  const before = isJsonObject(current) ? current : {};
  const variant = selectVariant(inner, { ...before, ...changes });
  const getKeySchema = (key: string): z.core.$ZodType | undefined => {
    if (variant instanceof z.ZodRecord) return variant.valueType;
    return variant instanceof z.ZodObject && Object.hasOwn(variant.shape, key)
      ? (variant.shape[key] as z.core.$ZodType)
      : undefined;
  };
  // Keys of the previous variant are dropped, such as overtime pay when an employee becomes a contractor.
  const merged = new Map(Object.entries(before).filter(([key]) => getKeySchema(key)));
  for (const [key, change] of Object.entries(changes)) {
    const keySchema = getKeySchema(key);
    const isRemovable =
      variant instanceof z.ZodRecord || keySchema instanceof z.ZodOptional || (!keySchema && key in before);
    if (change === null && isRemovable && !(keySchema && z.safeParse(keySchema, null).success)) merged.delete(key);
    else merged.set(key, mergeChanges(keySchema, REPLACED_KEYS.includes(key) ? undefined : merged.get(key), change));
  }
  return Object.fromEntries(merged);
}

/** Like `mergeChanges`, and applies the shorthand `settings.remote` to the vendor that it stands for. */
export function mergeSiteChanges(site: Site, changes: Changes): unknown {
  const { settings } = site;
  const vendor = settings.vendors.find(({ id }) => id === REMOTE_VENDOR_ID);
  const settingsChanges = isJsonObject(changes.settings) ? changes.settings : {};
  if (!vendor || !('remote' in settingsChanges)) return mergeChanges(siteSchema, site, changes);
  const { mode, pricePerMinute, qualityPenaltyPerMinute } = vendor;
  const removesVendor = settingsChanges.remote === null && !('vendors' in settingsChanges);
  const vendors = settings.vendors.filter((candidate) => !removesVendor || candidate !== vendor);
  const remote = { mode, pricePerMinute, qualityPenaltyPerMinute };
  return mergeChanges(siteSchema, { ...site, settings: { ...settings, vendors, remote } }, changes);
}

function unwrapSchema(schema: z.core.$ZodType | undefined): z.core.$ZodType | undefined {
  const isWrapper =
    schema instanceof z.ZodOptional ||
    schema instanceof z.ZodNullable ||
    schema instanceof z.ZodDefault ||
    schema instanceof z.ZodPrefault;
  return isWrapper ? unwrapSchema(schema.unwrap()) : schema;
}

/** Returns the option of a discriminated union that `value` selects, and any other `schema` unchanged. */
function selectVariant(schema: z.core.$ZodType | undefined, value: Changes): z.core.$ZodType | undefined {
  if (!(schema instanceof z.ZodDiscriminatedUnion)) return schema;
  const { discriminator } = schema.def;
  return schema.options.find(
    (option) =>
      option instanceof z.ZodObject &&
      z.safeParse(option.shape[discriminator] as z.core.$ZodType, value[discriminator]).success,
  );
}
