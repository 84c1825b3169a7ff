import type { BuiltInAccounts } from "../../accounts/built-in.js";
import type { Factors } from "../../accounts/factors/factors.js";
import { type Controller, HttpStatus, model, z } from "../../api/index.js";
import type { Core } from "../../core.js";
import { instant, listOf, nameInPath } from "./fields.js";
import { actorOf, adminController } from "./guard.js";

const LinkDelivery = model(
  "LinkDelivery",
  z.strictObject({ mail: z.boolean().default(true).describe("False gives you the link, even if it could be mailed") }),
);

const IssuedLink = model(
  "IssuedLink",
  z.object({
    url: z.string().nullable().describe("For you to pass on. Null when it was mailed"),
    mailedTo: z.string().nullable(),
    expiresAt: instant,
  }),
);

const SecondFactors = model(
  "SecondFactors",
  z.object({
    passkeys: z.array(z.object({ name: z.string(), createdAt: instant, usedAt: instant.nullable() })),
    oneTimeCodes: z.boolean().describe("Whether an authenticator app is set up"),
    recoveryCodesLeft: z.int(),
  }),
);

const App = model(
  "App",
  z.object({
    identifier: z.string(),
    name: z.string(),
    scopes: z.array(z.string()),
    since: instant,
    usedAt: instant.optional().describe("When it last got tokens, if it has any that live"),
  }),
);

const params = { sub: nameInPath };

const linkRoute = {
  description:
    "It works once, and ends the user's earlier links. It is mailed if there is SMTP and a verified address.",
  params,
  body: LinkDelivery.optional(),
  returns: IssuedLink,
  responses: { [HttpStatus.Conflict]: "The user is deactivated" },
};

export function userAccessRoutes(
  { access, clients }: Core,
  { users, links }: BuiltInAccounts,
  factors: Factors,
): Controller {
  const existing = async (sub: string): Promise<string> => (await users.get(sub)).sub;
  return adminController("access", "A user's ways in: links, sessions, second factors and apps")
    .post(
      "/admin/users/{sub}/invitation",
      { operationId: "inviteUser", summary: "Invite a user", ...linkRoute },
      (call) => links.invite(actorOf(call), call.params.sub, call.body),
    )
    .post(
      "/admin/users/{sub}/reset-link",
      { operationId: "issueResetLink", summary: "Issue a link to choose a new password", ...linkRoute },
      (call) => links.reset(actorOf(call), call.params.sub, call.body),
    )
    .delete(
      "/admin/users/{sub}/sessions",
      { operationId: "endSessions", summary: "Sign a user out of every browser and app", params },
      (call) => users.endSessions(actorOf(call), call.params.sub),
    )
    .get(
      "/admin/users/{sub}/factors",
      { operationId: "getFactors", summary: "Get a user's second factors", params, returns: SecondFactors },
      async (call) => factors.summary(await existing(call.params.sub)),
    )
    .delete(
      "/admin/users/{sub}/factors",
      {
        operationId: "resetFactors",
        summary: "Remove the second factors of a user who is locked out",
        description: "Their sessions and grants end too, since a lost device may still be signed in.",
        params,
      },
      (call) => factors.reset(actorOf(call), call.params.sub),
    )
    .get(
      "/admin/users/{sub}/apps",
      { operationId: "listApps", summary: "List the apps with access", params, returns: listOf(App) },
      async (call) => {
        const apps = await access.appsOf(await existing(call.params.sub));
        return { items: apps.map(({ client: { identifier, name }, ...use }) => ({ identifier, name, ...use })) };
      },
    )
    .delete(
      "/admin/users/{sub}/apps/{identifier}",
      {
        operationId: "withdrawAccess",
        summary: "Withdraw an app's access: its tokens and the consent",
        params: { ...params, identifier: nameInPath },
      },
      async (call) => {
        const { identifier } = await clients.get(call.params.identifier);
        await access.withdraw(actorOf(call), await existing(call.params.sub), identifier);
      },
    );
}
