import { decodeText, InputError, detectUnicodeEncoding, parseJson } from '#input';
import { isObject, asObject, asObjects, asText, type JsonObject } from '../json-access.js';
import { readDeletion } from './deletion-entry.js';
import { JsonSplitter, type JsonFragment } from './json-splitter.js';

export interface FileResource {
  resource: JsonObject;
  /** How others in its Bundle may refer to it. */
  fullUrl: string;
  /** Which of the file's JSON documents it is or is in, from 0. */
  document: number;
  /** The resource stands for a DELETE entry. */
  isDeletion?: true;
}

/** Every resource of a JSON, NDJSON or Bundle file, with one in memory at a time. A Bundle follows its entries. */
export async function* streamResources(
  chunks: AsyncIterable<Buffer>,
  sourceName: string,
): AsyncGenerator<FileResource> {
  const splitter = new JsonSplitter(sourceName);
  let empty = true;
  let document = 0;
  let bundle = new BundleEntries();
  for await (const chunk of transcodeToUtf8(chunks)) {
    for (const fragment of splitter.push(chunk)) {
      empty = false;
      const value = asObject(await parseFragment(fragment, sourceName));
      if (fragment.kind === 'document' && typeof value.resourceType !== 'string') {
        throw new InputError(
          `${sourceName}, line ${fragment.line}: this is not a FHIR resource: it has no resourceType`,
        );
      }
      if (fragment.kind === 'entry') {
        yield* bundle.unpack(value, document);
        continue;
      }
      yield* bundle.listDeletions(value, document);
      yield* bundle.unpack({ resource: value }, document++);
      bundle = new BundleEntries();
    }
  }
  splitter.end();
  if (empty) throw new InputError(`${sourceName}: the file is empty`);
}

/** Unpacks one Bundle's entries. Deletions are held back, since the Bundle's own time may follow them in the file. */
class BundleEntries {
  private readonly deletions: { resource: JsonObject; followsVersion: boolean }[] = [];
  private readonly seenReferences = new Set<string>();

  *unpack(entry: JsonObject, document: number): Generator<FileResource> {
    const getReference = ({ resourceType, id }: JsonObject) => `${asText(resourceType)}/${asText(id)}`;
    const deletion = readDeletion(entry);
    if (deletion) {
      this.deletions.push({ resource: deletion, followsVersion: this.seenReferences.has(getReference(deletion)) });
      return;
    }
    const { resource, fullUrl } = entry;
    if (!isObject(resource)) return;
    if (isObject(entry.request)) this.seenReferences.add(getReference(resource));
    if (resource.resourceType === 'Bundle') {
      const nested = new BundleEntries();
      for (const nestedEntry of asObjects(resource.entry)) yield* nested.unpack(nestedEntry, document);
      yield* nested.listDeletions(resource, document);
    }
    yield { resource, fullUrl: asText(fullUrl), document };
  }

  *listDeletions(bundle: JsonObject, document: number): Generator<FileResource> {
    for (const { resource, followsVersion } of this.deletions) {
      // A history lists the newest version first, so this resource was restored after its deletion.
      if (bundle.type === 'history' && followsVersion && !asObject(resource.meta).lastUpdated) continue;
      const meta = asObject(resource.meta);
      const bundleTime = meta.versionId ? undefined : (asObject(bundle.meta).lastUpdated ?? bundle.timestamp);
      resource.meta = { ...meta, lastUpdated: meta.lastUpdated ?? bundleTime };
      yield { resource, fullUrl: '', document, isDeletion: true };
    }
  }
}

async function parseFragment({ bytes, line }: JsonFragment, sourceName: string): Promise<unknown> {
  const text = await decodeText(bytes, `${sourceName}, line ${line}`);
  try {
    return JSON.parse(text);
  } catch {
    return parseJson('\n'.repeat(line - 1) + text, sourceName);
  }
}

/** Turns UTF-16 and UTF-32 into UTF-8, in which brackets and quotes are single bytes. */
async function* transcodeToUtf8(chunks: AsyncIterable<Buffer>): AsyncGenerator<Buffer> {
  let head: Buffer = Buffer.alloc(0);
  let convert: ((chunk: Buffer) => Buffer) | undefined;
  for await (const chunk of chunks) {
    if (convert) {
      yield convert(chunk);
    } else if ((head = Buffer.concat([head, chunk])).length >= 4) {
      convert = await createUtf8Converter(head);
      yield convert(head);
    }
  }
  if (!convert) yield head;
}

async function createUtf8Converter(head: Buffer): Promise<(chunk: Buffer) => Buffer> {
  const encoding = detectUnicodeEncoding(head) ?? 'utf-8';
  if (encoding === 'utf-8') return (chunk) => chunk;
  const { default: iconv } = await import('iconv-lite');
  const [decoder, encoder] = [iconv.getDecoder(encoding), iconv.getEncoder('utf-8')];
  return (chunk) => Buffer.from(encoder.write(decoder.write(chunk)));
}
