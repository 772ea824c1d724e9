import { AccountController } from './account.controller.js';
import { AdministrationController } from './administration.controller.js';
import { AttemptLimiter } from './attempt-limiter.js';
import { AuditLog } from './audit-log.js';
import { AuditedCommands } from './audited.commands.js';
import { Authenticator } from './authenticator.js';
import { CredentialRevoker } from './credential-revoker.js';
import { IdentityProvider } from './identity-provider.js';
import { InterpreterLinkVerifier } from './interpreter-link-verifier.js';
import { InterpreterVerifier } from './interpreter-verifier.js';
import { PasswordChecker } from './password-checker.js';
import { SecondFactorService } from './second-factor-service.js';
import { LoginSessionService } from './login-session-service.js';
import { SignInService } from './sign-in-service.js';
import { SignInLinkService } from './sign-in-link-service.js';
import { TokenService } from './token-service.js';
import { UserService } from './user-service.js';

export const controllers = [AccountController, AdministrationController];
export const providers = [
  AttemptLimiter,
  AuditLog,
  AuditedCommands,
  Authenticator,
  CredentialRevoker,
  IdentityProvider,
  InterpreterLinkVerifier,
  InterpreterVerifier,
  PasswordChecker,
  SecondFactorService,
  LoginSessionService,
  SignInService,
  SignInLinkService,
  TokenService,
  UserService,
];
