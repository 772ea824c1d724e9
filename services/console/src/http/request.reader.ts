import type { Request } from 'express';
import { z } from 'zod';
import { PATH_PARAMETERS, type RouteDefinition } from '#api';
import { ROSTER_LIMITS } from '#department-files';
import { parseJson } from '#input';
import { ApiError, createValidationError } from './api-error.js';
import { describeIssue } from './validation-messages.js';

const MAX_JSON_MEGABYTES = 1;
const MAX_FIELD_ERRORS = 20;
const pathSchema = z.object(PATH_PARAMETERS).partial();
const noQuery = z.strictObject({});

export function readParams(request: Request): Partial<Record<string, string>> {
  return validateInput(pathSchema, request.params);
}

export function readQuery(request: Request, route: RouteDefinition): unknown {
  // A form sends a filter that was left blank as an empty value.
  const nonEmptyEntries = Object.entries(request.query).filter(([, value]) => value !== '');
  return validateInput(route.query ?? noQuery, Object.fromEntries(nonEmptyEntries));
}

/** Called only after the guard, so that an unauthenticated client cannot make the server buffer an upload. */
export async function readBody(request: Request, route: RouteDefinition): Promise<unknown> {
  if (route.upload) {
    if (request.is('multipart')) throw new ApiError('unsupported-type', 'Send the file as the body, not in a form.');
    return readBytes(request, ROSTER_LIMITS.maxMegabytes);
  }
  if (!route.body) return undefined;
  // A page of another origin cannot send this content type without a CORS preflight, which also protects sign-in.
  if (!request.is('application/json')) {
    throw new ApiError('unsupported-type', 'Send a JSON body, with Content-Type: application/json.');
  }
  const text = new TextDecoder().decode(await readBytes(request, MAX_JSON_MEGABYTES));
  if (text.trim() === '') throw new ApiError('invalid', 'The request body is empty.');
  return validateInput(route.body, parseJson(text, 'the request body'));
}

async function readBytes(request: Request, maxMegabytes: number): Promise<Buffer> {
  if ((request.get('content-encoding') ?? 'identity') !== 'identity') {
    throw new ApiError('unsupported-type', 'Send the body uncompressed.');
  }
  const maxBytes = maxMegabytes * 2 ** 20;
  const tooLarge = new ApiError('too-large', `The request body is larger than ${maxMegabytes} MB.`);
  if (Number(request.get('content-length')) > maxBytes) throw tooLarge;
  return new Promise((resolve, reject) => {
    const chunks: Buffer[] = [];
    let size = 0;
    request.on('data', (chunk: Buffer) => {
      size += chunk.length;
      // The rest is read and discarded, because a client whose socket is closed would not receive the 413.
      if (size > maxBytes) reject(tooLarge);
      else chunks.push(chunk);
    });
    request.on('end', () => resolve(Buffer.concat(chunks)));
    const rejectIncomplete = () => reject(new ApiError('invalid', 'The request body is incomplete.'));
    if (request.destroyed) rejectIncomplete();
    request.on('close', rejectIncomplete);
  });
}

export function validateInput<Schema extends z.ZodType>(schema: Schema, value: unknown): z.output<Schema> {
  rejectUnstorableText(value, []);
  const parsed = schema.safeParse(value, { error: describeIssue });
  if (parsed.success) return parsed.data;
  throw createValidationError(parsed.error.issues.slice(0, MAX_FIELD_ERRORS));
}

/** PostgreSQL stores neither NUL nor half of a surrogate pair. */
function rejectUnstorableText(value: unknown, path: PropertyKey[]): void {
  if (typeof value === 'string' && (value.includes('\0') || /\p{Surrogate}/u.test(value))) {
    throw createValidationError([{ path, message: 'has a character that cannot be stored' }]);
  }
  if (typeof value !== 'object' || value === null) return;
  for (const [key, inner] of Object.entries(value)) {
    rejectUnstorableText(key, path);
    rejectUnstorableText(inner, [...path, Array.isArray(value) ? Number(key) : key]);
  }
}
