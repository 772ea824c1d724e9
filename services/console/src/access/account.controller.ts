import { Controller } from '@nestjs/common';
import { Clock, Settings } from '#platform';
import { SiteRepository } from '#reference';
import { requireFound, createFieldError } from '../http/api-error.js';
import { type RouteCall, Route } from '../http/route-decorator.js';
import { type Caller, type LoginSessionContext, getRolesAtSite } from './caller.js';
import { IdentityProvider } from './identity-provider.js';
import { PasswordChecker } from './password-checker.js';
import { hashPassword } from './password-hasher.js';
import { SecondFactorService } from './second-factor-service.js';
import { SESSION_COOKIE, getSessionCookieOptions } from './session-cookie.js';
import { type NewLoginSession, LoginSessionService } from './login-session-service.js';
import { SignInService } from './sign-in-service.js';
import { isSignInSufficient } from './site-requirements.js';
import { requireLocalAccount, describeUser, UserService } from './user-service.js';

@Controller()
export class AccountController {
  constructor(
    private readonly settings: Settings,
    private readonly clock: Clock,
    private readonly sites: SiteRepository,
    private readonly users: UserService,
    private readonly sessions: LoginSessionService,
    private readonly signInService: SignInService,
    private readonly provider: IdentityProvider,
    private readonly passwords: PasswordChecker,
    private readonly secondFactors: SecondFactorService,
  ) {}

  @Route('POST /sign-in')
  async signIn(call: RouteCall<'POST /sign-in'>) {
    return this.setSessionCookie(call, await this.signInService.signInWithPassword(call.caller, call.body));
  }

  @Route('POST /sign-in/link')
  async signInByLink(call: RouteCall<'POST /sign-in/link'>) {
    return this.setSessionCookie(call, await this.signInService.signInWithLink(call.caller, call.body));
  }

  @Route('POST /sign-in/first-administrator')
  async createFirstAdministrator(call: RouteCall<'POST /sign-in/first-administrator'>) {
    return this.setSessionCookie(call, await this.signInService.createFirstAdministrator(call.caller, call.body));
  }

  @Route('GET /sign-in/methods')
  methods() {
    return { singleSignOn: this.provider.isSetUp };
  }

  @Route('POST /sign-in/provider')
  async beginAtProvider(call: RouteCall<'POST /sign-in/provider'>) {
    return { url: await this.provider.beginSignIn(call, call.body.afresh) };
  }

  @Route('POST /sign-in/provider/answer')
  async signInByProvider(call: RouteCall<'POST /sign-in/provider/answer'>) {
    const claims = await this.provider.finishSignIn(call, call.body.answer);
    return this.setSessionCookie(call, await this.signInService.signInWithProvider(call.caller, claims));
  }

  @Route('GET /account')
  read({ caller }: RouteCall<'GET /account'>) {
    return this.describeSession(requireFound(caller.session, 'session'));
  }

  @Route('PUT /account/password')
  async setPassword({ caller, body }: RouteCall<'PUT /account/password'>) {
    const session = await this.requireConfirmedSession(caller, body.currentPassword);
    await this.users.setPasswordHash(caller, session, await hashPassword(body.password));
  }

  @Route('POST /account/second-factor')
  async offerSecondFactor({ caller, body }: RouteCall<'POST /account/second-factor'>) {
    return this.secondFactors.beginEnrollment(caller, await this.requireConfirmedSession(caller, body.currentPassword));
  }

  @Route('PUT /account/second-factor')
  async confirmSecondFactor({ caller, body }: RouteCall<'PUT /account/second-factor'>) {
    return {
      recoveryCodes: await this.secondFactors.confirmEnrollment(
        caller,
        requireFound(caller.session, 'session'),
        body.code,
      ),
    };
  }

  @Route('POST /account/second-factor/removal')
  async removeSecondFactor({ caller, body }: RouteCall<'POST /account/second-factor/removal'>) {
    const { user, row } = await this.requireConfirmedSession(caller, body.currentPassword);
    await this.users.setSecondFactor(caller, user, null, row);
  }

  @Route('POST /sign-out')
  async signOut({ caller, request, response }: RouteCall<'POST /sign-out'>) {
    await this.sessions.end(caller, requireFound(caller.session, 'session'));
    response.clearCookie(SESSION_COOKIE, getSessionCookieOptions(request, this.settings));
  }

  /** Requires `currentPassword`, so that an unattended browser cannot be used to change the credentials. */
  private async requireConfirmedSession(caller: Caller, currentPassword = ''): Promise<LoginSessionContext> {
    const session = requireFound(caller.session, 'session');
    const { row, user } = session;
    requireLocalAccount(user);
    if (
      !row.byLink &&
      !(await this.passwords.checkPassword(caller, user.username, currentPassword, user.passwordHash))
    ) {
      throw createFieldError('currentPassword', 'The current password is wrong.');
    }
    return session;
  }

  private setSessionCookie(
    { request, response }: Pick<RouteCall<'POST /sign-in'>, 'request' | 'response'>,
    session: NewLoginSession,
  ) {
    response.cookie(SESSION_COOKIE, session.secret, getSessionCookieOptions(request, this.settings));
    return this.describeSession(session);
  }

  private async describeSession({ row, user, csrfToken }: LoginSessionContext) {
    const userSites = (await this.sites.list())
      .map((site) => ({ ...site, roles: getRolesAtSite(user, site.id) }))
      .filter(({ roles }) => roles.length > 0);
    return {
      user: describeUser(user),
      sites: userSites.filter((site) => isSignInSufficient(row.proof, site)),
      withheld: userSites.flatMap((site) =>
        site.settings.signIn === 'password' || isSignInSufficient(row.proof, site)
          ? []
          : { ...site, needs: site.settings.signIn },
      ),
      csrfToken,
      needsCurrentPassword: !row.byLink,
      now: this.clock.now(),
    };
  }
}
