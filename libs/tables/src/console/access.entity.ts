import { Column, Entity, PrimaryColumn } from 'typeorm';
import type { Grant, Role, Ward } from '#api';

@Entity('console_user')
export class UserRow {
  @PrimaryColumn('uuid') id!: string;
  @Column('text') username!: string;
  @Column('text') name!: string;
  @Column('jsonb') grants!: Grant[];
  @Column('text', { nullable: true }) passwordHash!: string | null;
  @Column('boolean') disabled!: boolean;
  @Column('timestamptz', { nullable: true }) lastSignInAt!: Date | null;
  /** The issuer and subject of a user whom single sign-on made. Null for a local account. */
  @Column('text', { nullable: true }) providerSubject!: string | null;
  @Column('jsonb', { nullable: true }) secondFactor!: SecondFactor | null;
}

export interface SecondFactor {
  /** Encrypted with a data key, in base64. */
  secret: string;
  /** The time step of the last code that was used, so that none works twice. */
  lastStep: number;
  recoveryDigests: string[];
}

/** How a user authenticated. A link that an administrator made counts as a password. */
export type SignInProof = 'password' | 'second-factor' | 'single-sign-on' | 'command-line';

/** Sessions, links and tokens store only the SHA-256 of their secret, so a database dump contains no credential. */
@Entity('console_session')
export class LoginSessionRow {
  @PrimaryColumn('text') digest!: string;
  @Column('uuid') userId!: string;
  /** Begun by a sign-in link, so it may set a password without knowing the old one. */
  @Column('boolean') byLink!: boolean;
  @Column('text') proof!: SignInProof;
  /** The encrypted secret of an authenticator app that is being set up. */
  @Column('text', { nullable: true }) pendingSecret!: string | null;
  @Column('timestamptz') lastUsedAt!: Date;
  @Column('timestamptz') expiresAt!: Date;
}

@Entity('console_sign_in_link')
export class SignInLinkRow {
  @PrimaryColumn('text') digest!: string;
  /** Null for the link that creates the first administrator. */
  @Column('uuid', { nullable: true }) userId!: string | null;
  @Column('boolean') fromCommandLine!: boolean;
  @Column('uuid', { nullable: true }) issuerId!: string | null;
  @Column('timestamptz') expiresAt!: Date;
}

@Entity('console_token')
export class TokenRow {
  @PrimaryColumn('uuid') id!: string;
  @Column('text') digest!: string;
  @Column('text') name!: string;
  @Column('text') role!: Role | 'agency' | 'wall';
  @Column('text', { nullable: true }) siteId!: string | null;
  @Column('text', { nullable: true }) agencyId!: string | null;
  /** The one unit that a requester's token opens. */
  @Column('jsonb', { nullable: true }) ward!: Ward | null;
  @Column('text') createdBy!: string;
  /** The user who made it, directly or through another token. Null for the command line. */
  @Column('uuid', { nullable: true }) issuerId!: string | null;
  @Column('timestamptz') createdAt!: Date;
  @Column('timestamptz', { nullable: true }) expiresAt!: Date | null;
  @Column('timestamptz', { nullable: true }) lastUsedAt!: Date | null;
  @Column('timestamptz', { nullable: true }) revokedAt!: Date | null;
}

/** A one-time `code` that was sent to an interpreter, or the `pass` that their browser holds once they have given it. */
@Entity('console_interpreter_proof')
export class InterpreterProofRow {
  /** A code's id, or the digest of a pass. */
  @PrimaryColumn('text') id!: string;
  @Column('text') kind!: 'code' | 'pass';
  @Column('text') siteId!: string;
  @Column('text') subjectId!: string;
  @Column('timestamptz') expiresAt!: Date;
}

/** Failed sign-ins of one username or one address, in the present window. */
@Entity('console_sign_in_attempt')
export class SignInAttemptRow {
  @PrimaryColumn('text') key!: string;
  @Column('integer') attempts!: number;
  @Column('timestamptz') expiresAt!: Date;
}
