import { FhirError, toPublicJwk, listPublicJwks, type PublicJwk } from '#fhir';
import { decodeText, InputError } from '#input';
import { readUserFile } from '../user-file.js';

export interface KeySetOptions {
  site: string;
  feed?: string;
  key?: string;
  keyId?: string;
}

/** Standard output is the set alone, so that it can be saved and hosted elsewhere. */
export async function printKeySet(options: KeySetOptions): Promise<void> {
  try {
    const keys =
      options.key === undefined && options.keyId === undefined
        ? await readKeysFromFeed(options)
        : await readKeysFromFile(options);
    process.stdout.write(`${JSON.stringify({ keys }, null, 2)}\n`);
  } catch (error) {
    throw error instanceof FhirError ? new InputError(error.message) : error;
  }
}

async function readKeysFromFile({ key, keyId }: KeySetOptions): Promise<PublicJwk[]> {
  if (!key || !keyId?.trim()) throw new InputError('--key and --key-id go together');
  return [toPublicJwk((await decodeText(await readUserFile(key, 1), key)).trim(), keyId.trim())];
}

async function readKeysFromFeed({ site, feed }: KeySetOptions): Promise<PublicJwk[]> {
  const { withRuntime } = await import('../host/runtime.js');
  return withRuntime(
    async ({ sites, feeds, settings }) => {
      await sites.get(site);
      const found = (await feeds.list(site)).flatMap(({ id, fhir }) =>
        fhir?.auth.type === 'smart' && (feed ?? id) === id ? [{ id, smart: fhir.auth }] : [],
      );
      if (found.length === 0)
        throw new InputError(
          `the site ${site} has no feed ${feed ? `${feed} ` : ''}that uses SMART; or give --key and --key-id`,
        );
      if (found.length > 1) throw new InputError(`give --feed: ${found.map(({ id }) => id).join(' or ')}`);
      const keys = listPublicJwks(found[0].smart, settings);
      console.error(`The console serves this at ${settings.publicUrl}/jwks/${site}/${found[0].id}.json`);
      return keys;
    },
    { access: 'read' },
  );
}
