import { createHash, createHmac, randomBytes } from 'node:crypto';
import type { DataSource } from 'typeorm';
import type { Clock, Settings } from '#platform';

/** What a link opens: an agency's order, an interpreter's assignments, or that interpreter's calendar. */
export type LinkKind = 'order' | 'interpreter' | 'calendar';

export interface LinkTarget {
  siteId: string;
  /** The order's or the interpreter's id. */
  subjectId: string;
  /** The user who made the link, which works only while they have the role to make it. */
  issuerId?: string | null;
}

interface Substitute {
  name: string;
  email: string | null;
  phone: string | null;
}

/**
 * Returns the subject of an interpreter link. A substitute's includes the date and a hash of the person, so that
 * replacing the substitute invalidates the link.
 */
export function buildInterpreterLinkSubject(
  interpreterId: string,
  date: string,
  substitute: Substitute | null,
): string {
  if (!substitute) return interpreterId;
  const person = JSON.stringify([substitute.name, substitute.email ?? substitute.phone]);
  return `${interpreterId}/${date}/${createHash('sha256').update(person).digest('base64url').slice(0, 12)}`;
}

const PATHS: Record<LinkKind, (token: string) => string> = {
  order: (token) => `/order/${token}`,
  interpreter: (token) => `/me/${token}`,
  calendar: (token) => `/calendar/${token}.ics`,
};

/** Signed, expiring links for people without an account. The same inputs give the same link. */
export class LinkSigner {
  private secret: Buffer | null = null;

  constructor(
    private readonly dataSource: DataSource,
    private readonly settings: Settings,
    private readonly clock: Clock,
  ) {}

  async createUrl(kind: LinkKind, target: LinkTarget, expiresAt: Date): Promise<string> {
    const { SignJWT } = await import('jose');
    const token = await new SignJWT({ site: target.siteId, iss: target.issuerId ?? undefined })
      .setProtectedHeader({ alg: 'HS256' })
      .setAudience(kind)
      .setSubject(target.subjectId)
      .setExpirationTime(expiresAt)
      .sign(await this.getSigningSecret());
    return this.settings.publicUrl + PATHS[kind](token);
  }

  async verify(kind: LinkKind, token: string): Promise<(LinkTarget & { expiresAt: Date }) | 'expired' | 'invalid'> {
    const { jwtVerify, errors } = await import('jose');
    const secret = await this.getSigningSecret();
    try {
      const options = { algorithms: ['HS256'], audience: kind, currentDate: this.clock.now() };
      const { payload } = await jwtVerify<{ site: string; sub: string; exp: number }>(token, secret, options);
      return {
        siteId: payload.site,
        subjectId: payload.sub,
        issuerId: payload.iss,
        expiresAt: new Date(payload.exp * 1000),
      };
    } catch (error) {
      return error instanceof errors.JWTExpired ? 'expired' : 'invalid';
    }
  }

  /** The six digits of a one-time code. They follow from its id, so no event or log has to hold them. */
  async deriveOneTimeCode(codeId: string): Promise<string> {
    const digest = createHmac('sha256', await this.getSigningSecret())
      .update(`code:${codeId}`)
      .digest();
    return String(digest.readUIntBE(0, 6) % 1_000_000).padStart(6, '0');
  }

  /** Kept in the database, so that the notifier needs no key that could read patient data. */
  private async getSigningSecret(): Promise<Buffer> {
    if (this.secret) return this.secret;
    const [{ secret }] = await this.dataSource.query<{ secret: Buffer }[]>(
      `INSERT INTO link_secret (id, secret) VALUES (1, $1) ON CONFLICT (id) DO UPDATE SET id = 1 RETURNING secret`,
      [randomBytes(32)],
    );
    return (this.secret = secret);
  }
}
