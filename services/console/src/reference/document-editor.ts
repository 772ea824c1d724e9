import { isDeepStrictEqual } from 'node:util';
import { Injectable } from '@nestjs/common';
import type { EntityManager } from 'typeorm';
import { DataSource } from 'typeorm';
import type { z } from 'zod';
import { lockForTransaction } from '#database';
import { type Changes, mergeChanges, type Site } from '#reference';
import { AuditLog } from '../access/audit-log.js';
import type { Actor } from '../access/caller.js';
import { ApiError, requireFound, createFieldError } from '../http/api-error.js';
import { addVersion, requireCurrentVersion } from '../http/record-version.js';
import { validateInput } from '../http/request.reader.js';

export interface DocumentKind<Document> {
  noun: string;
  schema: z.ZodType<Document>;
  store: {
    list(siteId: string, manager: EntityManager): Promise<Document[]>;
    save(siteId: string, documents: Document[], manager: EntityManager): Promise<unknown>;
    remove(siteId: string, id: string, manager: EntityManager): Promise<unknown>;
  };
  /** Throws if the change must not be made. `before` is null for an addition, and `after` for a removal. */
  check?(change: DocumentChange<Document>, manager: EntityManager): Promise<void>;
}

export interface DocumentChange<Document> {
  siteId: string;
  before: Document | null;
  after: Document | null;
}

interface EditContext {
  caller: Actor;
  site: Site;
}

/** The fields that differ, each with its old and new value. */
export function diffFields(before: object | null, after: object | null): object {
  const [oldFields, newFields] = [before, after].map(
    (document) => new Map<string, unknown>(Object.entries(document ?? {})),
  );
  const changed = [...new Set([...oldFields.keys(), ...newFields.keys()])].filter(
    (field) => !isDeepStrictEqual(oldFields.get(field), newFields.get(field)),
  );
  const describeChange = (field: string) => {
    const [from, to] = [oldFields.get(field), newFields.get(field)];
    // An edit of one date would otherwise record a year of shifts twice.
    return field === 'datedShifts' ? diffFields(from ?? null, to ?? null) : { from, to };
  };
  return Object.fromEntries(changed.map((field) => [field, describeChange(field)]));
}

export function lockReferenceData(manager: EntityManager, siteId: string): Promise<void> {
  return lockForTransaction(manager, `reference:${siteId}`);
}

/** Adds, updates and removes a site's interpreters, agencies and feeds, one change at a time and each audited. */
@Injectable()
export class DocumentEditor {
  constructor(
    private readonly dataSource: DataSource,
    private readonly audit: AuditLog,
  ) {}

  async add<Document extends { id: string }>(kind: DocumentKind<Document>, context: EditContext, document: Document) {
    const { id } = document;
    await this.edit(kind, context, id, (documents) => {
      // Spreadsheets match ids whatever their case, so two that differ only by it could not be told apart.
      if (documents.some((other) => other.id.toLowerCase() === id.toLowerCase())) {
        const message = `Another ${kind.noun} has the ID ${id}.`;
        throw new ApiError('conflict', message, { fields: [{ path: 'id', message }] });
      }
      return { before: null, after: document };
    });
    return addVersion(document);
  }

  async update<Document extends { id: string }>(
    kind: DocumentKind<Document>,
    context: EditContext,
    id: string,
    { version, ...changes }: Changes & { version?: string },
  ) {
    if ('id' in changes && changes.id !== id) throw createFieldError('id', 'The ID cannot be changed.');
    const updated = await this.edit(kind, context, id, (documents) => {
      const before = requireDocument(kind, documents, id);
      const after = validateInput(kind.schema, mergeChanges(kind.schema, before, changes));
      requireCurrentVersion(kind.noun, version, before, after);
      return { before, after };
    });
    return addVersion(updated);
  }

  async remove<Document extends { id: string }>(kind: DocumentKind<Document>, context: EditContext, id: string) {
    await this.edit(kind, context, id, (documents) => ({ before: requireDocument(kind, documents, id), after: null }));
  }

  /** Calls `buildChange` with the site's documents under the lock, stores its `after`, and returns that. */
  private edit<Document extends { id: string }, After extends Document | null>(
    kind: DocumentKind<Document>,
    { caller, site: { id: siteId } }: EditContext,
    id: string,
    buildChange: (documents: Document[]) => { before: Document | null; after: After },
  ): Promise<After> {
    const { noun, store } = kind;
    return this.dataSource.transaction(async (manager) => {
      await lockReferenceData(manager, siteId);
      const { before, after } = buildChange(await store.list(siteId, manager));
      await kind.check?.({ siteId, before, after }, manager);
      await (after ? store.save(siteId, [after], manager) : store.remove(siteId, id, manager));
      const verb = !before ? 'add' : after ? 'update' : 'remove';
      const auditEvent = { siteId, action: `${noun}.${verb}`, subject: id, detail: diffFields(before, after) };
      await this.audit.record(caller, auditEvent, manager);
      return after;
    });
  }
}

function requireDocument<Document extends { id: string }>(
  { noun }: { noun: string },
  documents: Document[],
  id: string,
) {
  return requireFound(
    documents.find((document) => document.id === id),
    noun,
  );
}
