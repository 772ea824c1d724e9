import { listClinicalChanges } from '#clinical';
import type { DataKeys } from '#database';
import { computeUuidDigest } from '#tables/ingest';
import type { ParsedMessage } from '../intake/intake.types.js';
import { normalizeMessageBody, type EncryptedMessage } from '../journal/journal-writer.js';
import { IdentifierHasher } from '../state/identifier-hasher.js';

/** One site's messages, hashed and encrypted for one write. */
export class MessageBatch {
  readonly items: EncryptedMessage[];
  readonly keys: IdentifierHasher;

  constructor(siteId: string, dataKeys: DataKeys, messages: ParsedMessage[]) {
    this.keys = new IdentifierHasher(dataKeys, siteId);
    this.items = messages.map((message) => {
      const { body, update } = message;
      this.keys.collectLookups(listClinicalChanges(update));
      const digest = computeUuidDigest(dataKeys, `${siteId}\n${normalizeMessageBody(body)}`);
      return { message, digest, body: dataKeys.encrypt(body), keyId: dataKeys.currentId };
    });
  }
}
