import { Injectable } from '@nestjs/common';
import { DataSource } from 'typeorm';
import { Keyring } from '#database';
import { readFhirName } from '#fhir';
import { readHl7Name } from '#hl7';
import { findPatientNameMessage } from '#tables/ingest';

/** Reads a name from the encrypted message that last gave it. It is kept nowhere else, so a caller must not store or log it. */
@Injectable()
export class PatientNameReader {
  constructor(
    private readonly dataSource: DataSource,
    private readonly keyring: Keyring,
  ) {}

  /** Null for a request with no patient, and once the journal has dropped that message. */
  async readName(siteId: string, requestId: string): Promise<string | null> {
    const message = await findPatientNameMessage(this.dataSource.manager, siteId, requestId);
    if (!message) return null;
    const { format, body, characterSet, position } = message;
    const bytes = await this.keyring.decrypt(body);
    return format === 'hl7' ? readHl7Name(bytes, characterSet, position) : readFhirName(bytes);
  }
}
