import type { EncounterSet } from './encounter-set.js';
import { getEncounterView } from './encounter-view.js';
import type { EncounterRecord } from './state.types.js';

/** Links a child request to its inpatient or ED encounter, or refreshes its snapshot of that encounter. */
export function linkToParent(records: EncounterSet, parent: EncounterRecord, child: EncounterRecord): void {
  const { class: visitClass, status, end, location, place } = getEncounterView(parent);
  const endedAt = parent.entered?.endedAt ?? (status === 'finished' ? end : null);
  const snapshot = {
    id: parent.id,
    class: visitClass,
    location,
    place,
    movedAt: child.parent?.location === location ? child.parent.movedAt : (parent.visit?.location?.[1] ?? 0),
    dischargedAt: visitClass === 'outpatient' ? null : endedAt,
  };
  if (JSON.stringify(snapshot) === JSON.stringify(child.parent)) return;
  child.parent = snapshot;
  parent.hasChildren = true;
  records.markChanged(parent);
  records.markChanged(child);
}

/** Returns the ids of the changed encounters that have child requests, which must be loaded and refreshed. */
export function listChangedParentIds(records: EncounterSet): string[] {
  return [...records.changed, ...records.retired.keys()].filter(({ hasChildren }) => hasChildren).map(({ id }) => id);
}

export function refreshChildRequests(records: EncounterSet): void {
  for (const child of records.listAll()) {
    const parent = records.get(child.parent?.id);
    if (!parent) continue;
    linkToParent(records, parent, child);
    // A manually entered child request belongs to the patient of its parent encounter.
    if (child.entered && records.getPatient(child) !== records.getPatient(parent)) {
      child.owner = structuredClone(parent.owner);
      records.markChanged(child);
    }
  }
}
