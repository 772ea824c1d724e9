import { z } from 'zod';
import { InputError } from '#input';
import {
  agencySchema,
  type Changes,
  feedSchema,
  isJsonObject,
  mergeChanges,
  mergeSiteChanges,
  siteSchema,
  siteSettingsSchema,
  parseInput,
} from '#reference';
import { readJsonFile } from '../user-file.js';
import { normalizeSpelling } from './spelling-normalizer.js';

const MAX_MEGABYTES = 5;

const siteFileSchema = siteSchema.extend({ agencies: z.array(agencySchema), feeds: z.array(feedSchema) });
export type SiteFile = z.infer<typeof siteFileSchema>;

export function createSiteFile(id: string, timeZone: string): SiteFile {
  return { id, name: id, timeZone, settings: siteSettingsSchema.parse({}), agencies: [], feeds: [] };
}

/** A file may hold the settings alone, without the site around them. */
export async function readSettingsChanges(path: string): Promise<Changes> {
  const changes = normalizeSpelling(await readJsonFile(path, MAX_MEGABYTES), siteFileSchema);
  if (!isJsonObject(changes))
    throw new InputError(`${path}: must be a JSON object, as "dragoman settings show" prints`);
  const isBare = Object.keys(changes).every((key) => !Object.hasOwn(siteFileSchema.shape, key));
  return isBare ? { settings: normalizeSpelling(changes, siteSettingsSchema) } : omitVersions(changes);
}

/** The result lists only the agencies and feeds that the changes name. */
export function applySettingsChanges(current: SiteFile, changes: Changes, path: string): SiteFile {
  const { agencies, feeds, ...site } = current;
  const { agencies: agencyChanges, feeds: feedChanges, ...siteChanges } = changes;
  const merged = {
    ...(mergeSiteChanges(site, { ...siteChanges, id: site.id }) as Changes),
    agencies: mergeChanges(siteFileSchema.shape.agencies, agencies, agencyChanges ?? []),
    feeds: mergeChanges(siteFileSchema.shape.feeds, feeds, feedChanges ?? []),
  };
  return parseInput(siteFileSchema, merged, path);
}

/** A file that was saved from the API has the `version` of each record. */
function omitVersions({ version, ...changes }: Changes): Changes {
  const omitFromItems = (value: unknown) =>
    Array.isArray(value) ? value.map((item: unknown) => (isJsonObject(item) ? omitVersions(item) : item)) : value;
  return Object.fromEntries(Object.entries(changes).map(([key, value]) => [key, omitFromItems(value)]));
}
