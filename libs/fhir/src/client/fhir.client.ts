import type { FhirSource } from '../fhir-source.schema.js';
import { isObject, asObjects, asText, type JsonObject } from '../json-access.js';
import { FhirError, hasStatus, IncompleteSearchError } from './fhir-error.js';
import { readOperationOutcome, FhirTransport, type FhirResponse } from './fhir-transport.js';
import type { SecretStore } from './secret.reader.js';
import { findUngrantedAccess, type ResourceAccess } from './smart-scopes.js';

export type SearchParameters = readonly (readonly [name: string, value: string])[];

export interface SearchPage {
  /** Matches and included resources that no earlier page of this search held in the same version. */
  resources: JsonObject[];
  serverTime: Date | null;
  /** How many matches the server says there are in all. */
  total: number | null;
}

const MAX_PAGES = 20_000;
const MAX_DUPLICATE_PAGES = 100;
const FHIR_ID = /^(?!\.+$)[\w.-]{1,128}$/;
const DEFAULT_ACCESS = ['Appointment', 'Encounter', 'Patient'].map((type): ResourceAccess => ({ type, letters: 'rs' }));
const TRUNCATION_ISSUE_CODES = ['too-costly', 'incomplete'];
const REJECTION_ISSUE_CODES = ['required', 'invalid', 'value', 'not-supported', 'business-rule'];

/** Reads, searches and writes to one FHIR server. */
export class FhirClient {
  private readonly transport: FhirTransport;

  constructor(
    private readonly source: FhirSource,
    secrets: SecretStore,
    private readonly requiredAccess: readonly ResourceAccess[] = DEFAULT_ACCESS,
  ) {
    this.transport = new FhirTransport(source, secrets, requiredAccess);
  }

  /** Returns the required access that the SMART token does not grant. */
  async findMissingAccess(): Promise<ResourceAccess[]> {
    const scope = await this.transport.getGrantedScope();
    return scope === null ? [] : findUngrantedAccess(scope, this.requiredAccess);
  }

  async fetchCapabilities(signal?: AbortSignal): Promise<JsonObject> {
    return (await this.transport.get('metadata', signal)).body;
  }

  async fetchServerTime(signal?: AbortSignal): Promise<Date | null> {
    return (await this.transport.get('metadata', signal)).date;
  }

  /** Null when the server says that the resource does not exist or was deleted. */
  async read(type: string, id: string, signal?: AbortSignal): Promise<JsonObject | null> {
    if (!FHIR_ID.test(id)) return null;
    try {
      const { body } = await this.transport.get(`${type}/${id}`, signal);
      if (body.resourceType === type) return body;
      throw new FhirError(`The server answered a read of one ${type} with another resource type`);
    } catch (error) {
      if (hasStatus(error, 404, 410)) return null;
      throw error;
    }
  }

  /** Creates `resource` unless one matches `ifNoneExist`. The returned id is null if the server sends none. */
  async create(resource: JsonObject, ifNoneExist: SearchParameters, signal?: AbortSignal) {
    const type = asText(resource.resourceType);
    const headers: Record<string, string> =
      ifNoneExist.length > 0 ? { 'if-none-exist': toQueryString(ifNoneExist) } : {};
    const write = { method: 'POST' as const, body: resource, headers };
    const { status, body, location } = await this.transport.write(type, write, signal);
    const locationId = new RegExp(`(?:^|/)${type}/([^/?#]+)`).exec(location)?.[1];
    const id = (body.resourceType === type && asText(body.id)) || locationId;
    return { id: id && FHIR_ID.test(id) ? id : null, isNew: status === 201 };
  }

  /** With a `versionId`, the server refuses if the resource has changed since. */
  async update(resource: JsonObject, id: string, versionId: string, signal?: AbortSignal): Promise<void> {
    if (!FHIR_ID.test(id)) throw new FhirError('The server gave an id that is not valid');
    const headers: Record<string, string> = FHIR_ID.test(versionId) ? { 'if-match': `W/"${versionId}"` } : {};
    const write = { method: 'PUT' as const, body: { ...resource, id }, headers };
    await this.transport.write(`${asText(resource.resourceType)}/${id}`, write, signal);
  }

  /** Every page of a search. It throws, after the pages that it could read, unless the result is complete. */
  async *search(type: string, parameters: SearchParameters, signal?: AbortSignal): AsyncGenerator<SearchPage> {
    const links = new Set<string>();
    const versions = new Set<string>();
    const matches = new Set<unknown>();
    let total: number | null = null;
    let duplicatePageCount = 0;
    let link = `${type}?${toQueryString(parameters)}`;
    while (link !== '') {
      if (links.has(link) || links.size >= MAX_PAGES || duplicatePageCount >= MAX_DUPLICATE_PAGES) {
        const ErrorClass = links.has(link) ? IncompleteSearchError : FhirError;
        throw new ErrorClass(`The pages of the ${type} search run in a loop`);
      }
      links.add(link);
      const { body, date } = await this.fetchPage(type, link, links.size === 1, signal);
      const all = asObjects(body.entry)
        .map(({ resource }) => resource)
        .filter(isObject);
      const resources = all.filter(
        (resource) => resource.resourceType !== 'OperationOutcome' && addIfUnseen(resource, versions),
      );
      for (const resource of resources) if (resource.resourceType === type) matches.add(resource.id ?? resource);
      // Keep the maximum: a match removed between two pages can shift another out of both.
      if (this.source.useTotal && typeof body.total === 'number') total = Math.max(total ?? 0, body.total);
      duplicatePageCount = resources.length > 0 ? 0 : duplicatePageCount + 1;
      yield { resources, serverTime: date, total };
      for (const outcome of all) if (outcome.resourceType === 'OperationOutcome') throwIfFailed(type, outcome);
      link = asText(asObjects(body.link).find(({ relation }) => relation === 'next')?.url);
    }
    if (total !== null && matches.size < total)
      throw new IncompleteSearchError(`The server counts ${total} in the ${type} search but gave ${matches.size}`);
  }

  private async fetchPage(type: string, link: string, isFirst: boolean, signal?: AbortSignal): Promise<FhirResponse> {
    const response = await this.transport.get(link, signal).catch((error: unknown) => {
      if (!isFirst && hasStatus(error, 400, 404, 410))
        throw new IncompleteSearchError(`A next link of the ${type} search gave HTTP ${error.status}`);
      if (error instanceof FhirError && error.issues.includes('too-costly'))
        throw new IncompleteSearchError(`The server finds the ${type} search too broad`, error);
      throw error;
    });
    if (response.body.resourceType === 'Bundle') return response;
    throw new FhirError(`The ${type} search was not answered with a Bundle`, readOperationOutcome(response.body));
  }
}

function toQueryString(parameters: SearchParameters): string {
  return new URLSearchParams(parameters.map(([name, value]): [string, string] => [name, value])).toString();
}

function addIfUnseen({ resourceType, id, meta }: JsonObject, seen: Set<string>): boolean {
  const { size } = seen;
  return (
    seen.add(
      JSON.stringify([
        resourceType,
        id,
        ...asObjects(meta).map((metadata) => [metadata.versionId, metadata.lastUpdated]),
      ]),
    ).size > size
  );
}

/** Some servers report errors as an OperationOutcome in a Bundle with status 200. */
function throwIfFailed(type: string, outcome: JsonObject): void {
  const outcomeDetails = readOperationOutcome(outcome);
  if (outcomeDetails.issues.some((code) => TRUNCATION_ISSUE_CODES.includes(code)))
    throw new IncompleteSearchError(`The server says that it cut the ${type} search short`, outcomeDetails);
  if (!asObjects(outcome.issue).some(({ severity }) => severity === 'fatal' || severity === 'error')) return;
  const status = outcomeDetails.issues.some((code) => REJECTION_ISSUE_CODES.includes(code)) ? 400 : null;
  throw new FhirError(`The server says that the ${type} search failed`, { ...outcomeDetails, status });
}
