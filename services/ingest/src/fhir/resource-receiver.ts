import { Injectable } from '@nestjs/common';
import { hasStatus, getSubjectPatientId, asText, toFhirMessage, type FhirMessage, type JsonObject } from '#fhir';
import { IntakeService } from '../intake/intake-service.js';
import { embedLocations } from './location-fetching.js';
import type { PollContext, PolledType } from './poll.types.js';
import { WatchStore } from './watch.store.js';

/** Stores fetched resources, first fetching any patients that the response omitted. */
@Injectable()
export class ResourceReceiver {
  constructor(
    private readonly intake: IntakeService,
    private readonly watchStore: WatchStore,
  ) {}

  async receivePatients({ feed, fetchedAt, now }: PollContext, resources: JsonObject[]): Promise<void> {
    const messages = resources
      .filter(({ resourceType }) => resourceType === 'Patient')
      .map((resource) => toFhirMessage(resource, feed));
    if (messages.length > 0) await this.intake.receive(feed, 'fhir', messages);
    for (const { controlId } of messages) fetchedAt.set(controlId, now);
  }

  /** Patients go first, so that a request is never published without the language that the server knows. */
  async receive(poll: PollContext, type: PolledType, resources: JsonObject[]): Promise<void> {
    await this.receivePatients(poll, resources);
    const matches = resources.filter(({ resourceType, id }) => resourceType === type && asText(id) !== '');
    if (matches.length === 0) return;
    for (const id of new Set(matches.map(getSubjectPatientId))) {
      if (id === undefined || poll.fetchedAt.has(`Patient/${id}`)) continue;
      const patient = await readOrRecordProblem(poll, 'Patient', id);
      if (patient) await this.receivePatients(poll, [patient]);
      else if (patient === null) poll.fetchedAt.set(`Patient/${id}`, poll.now);
    }
    const messages: FhirMessage[] = [];
    for (const resource of matches) messages.push(toFhirMessage(await embedLocations(poll, resource), poll.feed));
    await this.intake.receive(poll.feed, 'fhir', messages);
    await this.watchStore.record(poll, type, messages);
  }
}

/**
 * Returns null if the resource does not exist, or undefined after recording a per-resource error in `poll.problems`.
 */
export async function readOrRecordProblem(
  poll: PollContext,
  type: string,
  id: string,
): Promise<JsonObject | null | undefined> {
  try {
    return await poll.client.read(type, id, poll.signal);
  } catch (error) {
    if (!hasStatus(error, 400, 403, 405, 422, 500)) throw error;
    poll.problems.add(error.message);
    return undefined;
  }
}
