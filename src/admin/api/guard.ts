import type { Actor, Entry } from "../../activity/activity.js";
import {
  ApiError,
  type Authenticator,
  type Controller,
  controller,
  HttpStatus,
  type Principal,
  type User,
} from "../../api/index.js";
import type { Core } from "../../core.js";
import { inProcessAuthenticator } from "../../oauth/authenticator.js";

const SCOPE = "admin";
export const LIMITER = "admin-api";

/** The token is good and has the scope, but its client or its user may not administer now. */
export class NotAdmitted extends ApiError {
  constructor(
    detail: string,
    readonly explanation: Pick<Entry, "cause" | "mend" | "sub" | "clientId">,
  ) {
    super(HttpStatus.Forbidden, detail);
  }
}

/** Every group of routes starts here, so that none lacks the scope or the limiter. */
export function adminController(tag: string, description?: string): Controller {
  return controller({
    tag,
    description,
    scopes: [SCOPE],
    rateLimit: LIMITER,
    responses: {
      [HttpStatus.Forbidden]: "The token, its client or its user may not do this",
      [HttpStatus.ServiceUnavailable]: "The database is unavailable, or the server is overloaded",
    },
  });
}

/**
 * Refuses before the query or the body is looked at, which a `permit` would not. Portico's authenticator has already
 * asked whether the user may use the client now, and that includes the second-factor policy.
 */
export function administratorsOnly(core: Core): Authenticator {
  const authenticate = inProcessAuthenticator(core, core.settings.issuer);
  return async (request) => {
    const caller = await authenticate(request);
    if (!("failure" in caller) && caller.scopes.includes(SCOPE)) await admit(core, caller);
    return caller;
  };
}

async function admit({ clients, accounts }: Core, { user, client }: Principal): Promise<void> {
  const concerning = { sub: user?.id, clientId: client ?? undefined };
  if (!(await clients.find(client ?? ""))?.scopes.includes(SCOPE)) {
    throw new NotAdmitted("The client is not allowed the admin scope", {
      ...concerning,
      cause: `The client ${client} lost the admin scope after it got this token`,
      mend: "Add admin to the client's scopes, if it should administer this server.",
    });
  }
  if (user && !(await accounts.find(user.id))?.admin) {
    throw new NotAdmitted("The user is not an administrator", {
      ...concerning,
      cause: `The token's user ${user.id} is not an administrator`,
      mend: "Sign in as an administrator, or make this user one.",
    });
  }
}

/** Who a change is logged under. */
export function actorOf({ user, address }: { user: User; address: string }): Actor {
  return { id: user.id, address };
}
