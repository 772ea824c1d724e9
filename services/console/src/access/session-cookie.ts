import type { CookieOptions, Request } from 'express';
import type { Settings } from '#platform';

export const SESSION_COOKIE = 'dragoman_session';

export function readCookie(request: Request, name: string): string | null {
  const value: unknown = request.cookies[name];
  return typeof value === 'string' ? value : null;
}

/** A browser drops a `Secure` cookie that comes over plain http. */
export function getSessionCookieOptions(request: Request, settings: Settings): CookieOptions {
  return {
    httpOnly: true,
    sameSite: 'strict',
    path: '/',
    secure: request.secure || /^https:/i.test(settings.publicUrl),
  };
}
