import { describe, expect, it } from "vitest";
import { refused } from "../support/refusals.js";
import { useSetting } from "./setting.js";

const given = useSetting();
const { server } = given;

async function expectErrorPage(url: string) {
  const page = await (await server.loggedIn(given.user)).open(url);
  expect(page).toMatchObject({ status: 400, location: undefined });
  expect(page.forms.filter((form) => !form.action.startsWith(server.issuer))).toEqual([]);
  return page;
}

describe("registering a redirect URI", () => {
  it.each([
    "/cb",
    "app.example/cb",
    "localhost:3000/cb",
    "https://app.example/cb#",
    "https://user@app.example/cb",
    "https://*.example/cb",
    "http://app.example/cb",
    "http://localhost.evil.example/cb",
    "http://127.0.0.1.evil.example/cb",
    "javascript:alert(1)",
    "JavaScript://x/%0aalert(1)",
    "java\tscript:alert(1)",
    "data:text/html,x",
    "file:///etc/passwd",
    "vbscript:x",
    "blob:https://app.example/1",
    "https://app.example/cb\r\nSet-Cookie: a=b",
  ])("refuses %j at its field", async (uri) => {
    await expect(server.addClient({ redirectUris: [uri] })).rejects.toMatchObject({
      problems: [{ field: "redirectUris" }],
    });
  });
});

describe("a request's redirect URI", () => {
  it.each([
    "https://app.example/cb/",
    "https://app.example/CB",
    "https://APP.example/cb",
    "https://app.example:443/cb",
    "https://app.example:8443/cb",
    "https://app.example/cb?next=1",
    "https://app.example/cb#x",
    "https://app.example/x/../cb",
    "https://app.example/%63b",
    "http://app.example/cb",
    "https://app.example.evil.example/cb",
    "https://app.example@evil.example/cb",
    " https://app.example/cb",
  ])("%j does not match https://app.example/cb", async (redirect_uri) => {
    const page = await server.browser().open(given.app.authorizeUrl({ redirect_uri }));
    expect(page).toMatchObject({ status: 400, location: undefined });
    expect(page.text).toContain("Invalid redirect_uri");
  });

  it.each([
    { prompt: "none" },
    { scope: "nonsense" },
    { response_type: "token" },
    { request: "e30.e30." },
    { response_mode: "form_post", response_type: undefined },
    { state: ["a", "b"] },
  ])("is checked before the error of %j is sent there", async (params) => {
    await expectErrorPage(given.app.authorizeUrl({ ...params, redirect_uri: "https://evil.example/" }));
  });

  it("is refused on a page when it or the client is repeated", async () => {
    const { app } = given;
    await expectErrorPage(app.authorizeUrl({ redirect_uri: [app.redirectUri, "https://evil.example/"] }));
    await expectErrorPage(app.authorizeUrl({ client_id: [app.identifier, app.identifier] }));
  });

  it("may be left out of a plain OAuth request only by a client with a single one", async () => {
    const params = { redirect_uri: undefined, scope: undefined };
    expect((await given.app.authorize(given.user, params)).location).toMatch(/^https:\/\/app\.example\/cb\?code=/);
    const app = await server.addClient({ redirectUris: ["https://app.example/a", "https://app.example/b"] });
    await expectErrorPage(app.authorizeUrl(params));
  });

  it.each(["127.0.0.1", "[::1]", "localhost"])("may have any port on %s, for a public client only", async (host) => {
    const redirectUris = [`http://${host}/cb`];
    const redirect_uri = `http://${host}:53124/cb`;
    const native = await server.addClient({ confidential: false, redirectUris });
    const page = await native.authorize(given.user, { redirect_uri });
    expect(page.location).toContain(`${redirect_uri}?code=`);
    const otherPort = await native.exchange(page.callback.code, { redirect_uri: `http://${host}:53125/cb` });
    expect(otherPort).toMatchObject(refused("invalid_grant"));
    expect(await native.signIn(given.user, { redirect_uri })).toHaveProperty("access_token");
    await expectErrorPage(native.authorizeUrl({ redirect_uri: `${redirect_uri}/` }));
    await expectErrorPage((await server.addClient({ redirectUris })).authorizeUrl({ redirect_uri }));
  });

  it.each([
    ["app.example:///callback", "app.example:///callback?code="],
    ["com.example.app:/cb", "com.example.app:/cb?code="],
    ["https://app.example", "https://app.example?code="],
    ["https://wiki.example/index.php?title=Spezial:Login", "https://wiki.example/index.php?title=Spezial:Login&code="],
    ["https://wiki.example/Rückkehr", "https://wiki.example/R%C3%BCckkehr?code="],
  ])("%s is compared and appended to as text", async (redirect_uri, start) => {
    const app = await server.addClient({ redirectUris: ["https://app.example/cb", redirect_uri] });
    const page = await app.authorize(given.user, { redirect_uri });
    expect(page.location.slice(0, start.length)).toBe(start);
    expect((await app.exchange(page.callback.code, { redirect_uri })).status).toBe(200);
  });
});

describe("the login's return address", () => {
  it.each(["https://evil.example/", "//evil.example", "/\\evil.example", "@evil.example", ".evil.example", "/\t/evil"])(
    "%j leads nowhere but to Portico",
    async (return_to) => {
      const browser = server.browser();
      const url = `/login?${new URLSearchParams({ return_to })}`;
      const login = await browser.open(url);
      const { username, password } = given.user;
      const after = await login.send(login.form(["password"]), { username, password, return_to });
      expect(after).toMatchObject({ status: 200, location: undefined });
      expect(await browser.open(url)).toMatchObject({ status: 200, location: undefined });
    },
  );
});
