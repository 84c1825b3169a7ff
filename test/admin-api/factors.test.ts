import { expect, it } from "vitest";
import { isSignedIn, userWithApp, userWithPasskey } from "../factors/authenticators.js";
import { operator, ownServer } from "../support/server.js";
import { administrator, adminTool, caller } from "./calling.js";

it("lets in an administrator who showed a second factor, where the policy asks for one", async () => {
  const server = await ownServer();
  const { user, phone } = await userWithApp(server, { admin: true });
  await server.core.policy.update(operator, { requireAdminSecondFactor: true });
  const tool = await adminTool(server, { skipConsent: true });
  const { callback } = await (await tool.authorize(user, { scope: "admin" })).submit({ code: phone.nextCode() });
  const call = caller(server, (await tool.exchange(callback.code)).body.access_token);
  expect((await call("GET /policy")).body).toEqual({ requireAdminSecondFactor: true });
});

it("shows a user's second factors, and resets them with an entry in the log", async () => {
  const server = await ownServer();
  const admin = await administrator(server);
  const { user, browser, recoveryCodes } = await userWithPasskey(server);
  const path = `/users/${user.sub}/factors`;
  expect((await admin.call(`GET ${path}`)).body).toEqual({
    passkeys: [{ name: "Laptop", createdAt: expect.any(String), usedAt: null }],
    oneTimeCodes: false,
    recoveryCodesLeft: recoveryCodes.length,
  });

  expect((await admin.call(`DELETE ${path}`)).status).toBe(204);
  expect(await isSignedIn(browser)).toBe(false);
  expect(await isSignedIn(await server.loggedIn(user))).toBe(true);
  expect((await admin.call("GET /events?action=user.factors-reset")).body.items).toMatchObject([
    { actor: admin.user.sub, sub: user.sub },
  ]);
});
