import { z } from 'zod';
import { date, month, serialId } from './fields.js';

/**
 * Who may call a route. `staff` is any role but `requester`. A coordinator may do what a requester may, and an
 * administrator what any role may. On a path with `:siteId` the role must be held for that site.
 */
export type Access =
  | 'anyone'
  | 'user'
  | 'staff'
  | 'requester'
  | 'coordinator'
  | 'it'
  | 'compliance'
  | 'administrator'
  | 'interpreter'
  | 'agency'
  | 'wall';

export interface RouteDefinition {
  summary: string;
  access: Access;
  query?: z.ZodObject;
  /** JSON. */
  body?: z.ZodType;
  /** The body holds only the keys to change of a record with this schema. Use it with the body `recordChanges`. */
  changes?: z.ZodType;
  /** The body is a file's bytes. */
  upload?: true;
  /** JSON. A route with neither this nor `download` responds with 204. */
  response?: z.ZodType;
  /** The response is a file of this media type. */
  download?: string;
  /** Another service executes the change, so the status may be 202. */
  command?: true;
}

const idParameter = z.string().max(200);

/** A path parameter means the same on every route. */
export const PATH_PARAMETERS = {
  siteId: idParameter,
  interpreterId: idParameter,
  agencyId: idParameter,
  feedId: idParameter,
  date,
  month,
  userId: z.uuid(),
  tokenId: z.uuid(),
  planId: z.uuid(),
  orderId: z.uuid(),
  lineId: z.uuid(),
  requestId: z.uuid(),
  visitId: z.uuid(),
  importId: z.uuid(),
  billId: z.uuid(),
  assignmentId: z.uuid(),
  journalId: serialId,
  mergeId: z.uuid(),
  deadLetterId: serialId,
  deliveryId: z.uuid(),
};

export const API_PREFIX = '/api/v1';
