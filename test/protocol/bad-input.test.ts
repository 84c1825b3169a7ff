import { describe, expect, it } from "vitest";
import { answerOf, basic, pkce } from "../support/app.js";
import { encode } from "../support/fields.js";
import { refused } from "../support/refusals.js";
import { eachDatabase } from "../support/server.js";
import { useSetting } from "./setting.js";

const form = { "content-type": "application/x-www-form-urlencoded" };
const endpoints = ["/oauth/token", "/oauth/revoke", "/oauth/introspect", "/oauth/device"];
const pages = ["/oauth/authorize", "/oauth/logout", "/device"];
const oddTexts = ["\0", "a\r\nSet-Cookie: b=c", "' or 1=1 --", '"\\', "\u001b[2J", "💥", "__proto__", "9".repeat(3000)];

eachDatabase((database) => {
  const given = useSetting({ database });
  const { server } = given;
  const credentials = () => basic(given.app.identifier, given.app.secret);
  const send = (path: string, body, headers = {}) =>
    answerOf(
      server.fetch(path, { method: "POST", body, duplex: "half", headers: { ...form, ...credentials(), ...headers } }),
    );

  it("refuses a repeated parameter, known or not, and spends nothing", async () => {
    const { app, user } = given;
    const code = await app.code(user);
    for (const params of [
      { code: [code, code] },
      { grant_type: ["authorization_code", ""] },
      { unknown: ["a", "b"] },
    ]) {
      expect(await app.exchange(code, params)).toMatchObject(refused("invalid_request"));
    }
    const { access_token: token } = (await app.exchange(code)).body;
    for (const path of endpoints.slice(1)) {
      expect(await app.post(path, { token: [token, token] })).toMatchObject(refused("invalid_request"));
    }
    expect(await server.post("/oauth/userinfo", { access_token: [token, token] })).toMatchObject(
      refused("invalid_request"),
    );
    expect((await server.browser().open("/oauth/logout?state=a&state=b")).status).toBe(400);
    expect((await app.userinfo(token)).status).toBe(200);
  });

  describe.each(endpoints)("%s", (path) => {
    it("says that it takes a form, by POST", async () => {
      const json = await send(path, '{"grant_type":"client_credentials"}', { "content-type": "application/json" });
      expect(json).toMatchObject(refused("invalid_request"));
      expect(json.body.error_description).toContain("application/x-www-form-urlencoded");
      const got = await server.get(path);
      expect([got.status, got.body.error]).toEqual([405, "invalid_request"]);
      expect(got.headers.get("allow")).toContain("POST");
    });

    it("refuses broken encoding and malformed credentials", async () => {
      for (const body of ["token=%", "token=%zz", "%ff=1", "token=%ed%a0%80"]) {
        expect(await send(path, body), body).toMatchObject(refused("invalid_request"));
      }
      for (const authorization of [
        "Basic",
        "Basic !!!",
        "Basic Og==",
        "Basic bm8gY29sb24=",
        "Basic /w==",
        "Digest x",
        "ÿ",
      ]) {
        const answer = await send(path, "grant_type=client_credentials&token=t", { authorization });
        expect(answer, authorization).toMatchObject(refused("invalid_client"));
      }
    });
  });

  it.each([...endpoints, "/oauth/userinfo", "/oauth/authorize", "/oauth/logout"])(
    "refuses a form over 64 KiB at %s, declared or streamed",
    async (path) => {
      const body = `a=${"x".repeat(64 * 1024)}`;
      for (const sent of [body, new Blob([body]).stream()]) {
        const answer = await send(path, sent);
        expect(answer.status).toBe(413);
        expect(JSON.stringify(answer.body)).toContain("64 KiB");
      }
    },
  );

  it.each(pages)("shows %s for a malformed query, cookie or header, with no 500", async (path) => {
    const query = encode(given.app.authorizeParams());
    const headers = [{ cookie: 'portico_session=%; =;;portico_browser_="' }, { "accept-language": ";q=,*;q=x,ÿ" }];
    for (const odd of [...headers, { "x-forwarded-for": "[,:" }, { origin: "null" }]) {
      expect((await server.browser(odd).open(`${path}?${query}`)).status).toBe(200);
    }
    expect(await server.browser().open(`${path}?${query}&x=%ff`)).toMatchObject({ status: 400, location: undefined });
  });

  it("takes odd text in any parameter of a browser's request", async () => {
    const { app, user } = given;
    const browser = await server.loggedIn(user);
    const names = "client_id redirect_uri response_type response_mode scope state nonce prompt max_age login_hint";
    const more = "id_token_hint ui_locales resource code_challenge post_logout_redirect_uri user_code request";
    for (const name of `${names} ${more}`.split(" ")) {
      for (const text of oddTexts) {
        const query = encode(app.authorizeParams({ ...pkce().challenge, [name]: text }));
        for (const path of [...pages, "/oauth/resume"]) {
          const page = await browser.open(`${path}?${query}`);
          expect(page.status, `${path} ${name}`).toBeLessThan(500);
        }
      }
    }
    expect([...browser.cookies.keys()]).not.toContain("b");
  });

  it("takes odd text in any parameter of an app's request, and describes errors in RFC 6749's characters", async () => {
    const { app } = given;
    const requests = (text: string) => [
      app.token({ grant_type: text }),
      app.token({ [text]: ["a", "b"] }),
      app.exchange(text, { redirect_uri: text, code_verifier: text }),
      app.refresh(text),
      app.clientCredentials({ scope: text }),
      app.clientCredentials({ resource: text }),
      app.password({ username: text, password: text }),
      app.token({ grant_type: "urn:ietf:params:oauth:grant-type:device_code", device_code: text }),
      server.post("/oauth/token", { grant_type: "client_credentials", client_id: text, client_secret: text }),
      server.post("/oauth/userinfo", { access_token: text }),
    ];
    for (const text of oddTexts) {
      for (const { status, body } of await Promise.all(requests(text))) {
        expect(status).toBeOneOf([400, 401]);
        expect(body.error_description).toMatch(/^[ !#-[\]-~]{1,400}$/);
      }
      expect((await app.introspect(text)).body).toEqual({ active: false });
    }
    const entries = await server.core.activity.list({ category: "refusal" }, 1000);
    expect(entries.flatMap(Object.values).filter((value) => /\p{Cc}/u.test(value))).toEqual([]);
    expect(entries.filter(({ action, mend }) => !mend && action !== "flood")).toEqual([]);
    expect(server.log.filter(({ level }) => level === "error")).toEqual([]);
  });

  it("does not parse a resource that is longer than any registered one can be", async () => {
    const ask = (dots: number) => given.app.clientCredentials({ resource: `https://api.example${"/.".repeat(dots)}` });
    expect((await ask(10)).status).toBe(200);
    expect(await ask(1000)).toMatchObject(refused("invalid_target"));
  });

  it("returns odd text in state and nonce as it came", async () => {
    for (const text of oddTexts.slice(0, -1)) {
      const { callback } = await given.app.authorize(given.user, { state: text, nonce: text });
      expect(callback.state).toBe(text);
      const { id_token } = (await given.app.exchange(callback.code)).body;
      expect(JSON.parse(Buffer.from(id_token.split(".")[1], "base64url").toString()).nonce).toBe(text);
    }
  });
});
