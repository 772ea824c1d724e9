import type { SiteSettings } from '#reference';
import { type RequestRules, getRequestRules } from '#staffing';
import type { DispatchRequest, DispatchVisit } from '#tables/dispatcher';
import { getPatientKey } from '../inputs/request-state.js';

/** Indexes a board's requests, and tracks the patients whose visits need synchronizing. */
export class RequestIndex {
  private readonly byId = new Map<string, DispatchRequest>();
  private readonly byPatient = new Map<string, Map<string, DispatchRequest>>();
  private readonly rules = new WeakMap<DispatchRequest, RequestRules>();
  private readonly dirtyPatientIds = new Set<string>();
  private readonly deferredRequestIds = new Set<string>();

  constructor(private readonly settings: SiteSettings) {}

  upsert(request: DispatchRequest): void {
    const previous = this.byId.get(request.id);
    if (previous) this.byPatient.get(getPatientKey(previous))?.delete(request.id);
    this.byPatient.getOrInsertComputed(getPatientKey(request), () => new Map()).set(request.id, request);
    if (previous) this.dirtyPatientIds.add(getPatientKey(previous));
    this.byId.set(request.id, request);
    this.markDirty(request.id);
  }

  get(id: string): DispatchRequest | undefined {
    return this.byId.get(id);
  }

  getPatientRequests(request: DispatchRequest): DispatchRequest[] {
    return [...(this.byPatient.get(getPatientKey(request))?.values() ?? [])];
  }

  markDirty(id: string): void {
    const request = this.byId.get(id);
    if (request) this.dirtyPatientIds.add(getPatientKey(request));
  }

  /** Defers a request, so that a long import is not reprocessed in every round. */
  defer(id: string): void {
    this.deferredRequestIds.add(id);
  }

  resumeDeferred(): void {
    for (const id of this.deferredRequestIds) this.markDirty(id);
    this.deferredRequestIds.clear();
  }

  /** Returns the requests of each dirty patient, and clears the dirty set. */
  drainDirty(): DispatchRequest[][] {
    const patients = [...this.dirtyPatientIds];
    this.dirtyPatientIds.clear();
    return patients.map((patient) => [...(this.byPatient.get(patient)?.values() ?? [])]);
  }

  getRules(request: DispatchRequest): RequestRules {
    return this.rules.getOrInsertComputed(request, () => getRequestRules(this.settings, request.state));
  }

  /** Falls back to the visit's own fields, since requests are purged after 30 days. */
  getVisitRules(visit: DispatchVisit): RequestRules {
    const request = this.byId.get(visit.requestId);
    return request ? this.getRules(request) : getRequestRules(this.settings, { ...visit, ...visit.needs });
  }
}
