import { describe, expect, it } from "vitest";
import { HOUR, SECOND } from "../../src/config/clock.js";
import { basic } from "../support/app.js";
import { refused } from "../support/refusals.js";
import { eachDatabase, operator } from "../support/server.js";
import { useSetting } from "./setting.js";

const invalidClient = refused("invalid_client", "Invalid client");
const grantTypes = ["client_credentials"];

eachDatabase((database) => {
  const given = useSetting({ database });
  const { server } = given;
  const token = (fields = {}, headers = {}) =>
    server.post("/oauth/token", { grant_type: "client_credentials", ...fields }, headers);

  describe("a confidential client", () => {
    it("authenticates by Basic or in the body, as it likes on each request", async () => {
      const { identifier, secret } = given.app;
      expect((await token({}, basic(identifier, secret))).status).toBe(200);
      expect((await token({ client_id: identifier, client_secret: secret })).status).toBe(200);
      const authorization = basic(identifier, secret).authorization.replace("Basic", "basic");
      expect((await token({}, { authorization })).status).toBe(200);
    });

    it("gets a generated secret of 256 bits that needs no encoding", () => {
      expect(given.app.secret).toMatch(/^[0-9a-f]{64}$/);
    });

    it.each(["a+b/c=:d e&f", "100%25 sure%", "pässwörd-€uro"])("may send %j form-encoded or raw", async (secret) => {
      const { identifier } = await server.addClient({
        identifier: `me@${secret.length}${secret[0]}`,
        grantTypes,
        secret,
      });
      const encoded = (text: string) => new URLSearchParams({ "": text }).toString().slice(1);
      expect((await token({}, basic(identifier, secret))).status).toBe(200);
      expect((await token({}, basic(encoded(identifier), encoded(secret)))).status).toBe(200);
      expect((await token({ client_secret: secret }, basic(identifier, encoded(secret)))).status).toBe(200);
      expect(await token({}, basic(identifier, `${secret}x`))).toMatchObject(invalidClient);
    });

    it("may repeat Basic's values in the body, but not contradict them", async () => {
      const { app, other } = given;
      const header = basic(app.identifier, app.secret);
      expect((await token({ client_id: app.identifier }, header)).status).toBe(200);
      expect((await token({ client_id: app.identifier, client_secret: app.secret }, header)).status).toBe(200);
      for (const fields of [
        { client_id: other.identifier },
        { client_secret: other.secret },
        { client_id: other.identifier, client_secret: other.secret },
      ]) {
        expect((await token(fields, header)).body.error).toMatch(/^invalid_(client|request)$/);
      }
    });

    it("is refused in the same words whether it is unknown, inactive or has the wrong secret", async () => {
      const inactive = await server.addClient({ grantTypes, active: false });
      const answers = [
        await token({}, basic("nobody", given.app.secret)),
        await token({}, basic(inactive.identifier, inactive.secret)),
        await token({}, basic(given.app.identifier, given.other.secret)),
      ];
      for (const answer of answers) {
        expect(answer).toMatchObject(invalidClient);
        expect(answer.headers.get("www-authenticate")).toMatch(/^Basic /);
      }
      const texts = answers.map(({ body }) => body.error_description.replace(/\w{4}-\w{4}/, ""));
      expect(new Set(texts).size).toBe(1);
    });

    it.each(["/oauth/token", "/oauth/introspect", "/oauth/revoke", "/oauth/device"])(
      "gets nowhere at %s with its identifier alone, or its secret in the URL",
      async (path) => {
        const { identifier, secret } = given.app;
        const fields = { grant_type: "client_credentials", token: "t" };
        expect(await server.post(path, { ...fields, client_id: identifier })).toMatchObject(invalidClient);
        expect(await server.post(path, fields, basic(identifier, ""))).toMatchObject(invalidClient);
        const inUrl = await server.post(`${path}?client_id=${identifier}&client_secret=${secret}`, fields);
        expect(inUrl.body.error).toMatch(/^invalid_(client|request)$/);
      },
    );
  });

  describe.each([undefined, "supplied by the operator"])("rotating the secret %j", (secret) => {
    async function rotated(options = {}) {
      const old = await server.addClient({ grantTypes, secret });
      expect((await old.clientCredentials()).status).toBe(200);
      return { old, fresh: old.with(await server.core.clients.rotateSecret(operator, old.identifier, options)) };
    }

    it("ends it at once", async () => {
      const { old, fresh } = await rotated();
      expect(await old.clientCredentials()).toMatchObject(invalidClient);
      expect((await fresh.clientCredentials()).status).toBe(200);
    });

    it("can keep it for a stated time", async () => {
      const { old, fresh } = await rotated({ keepOldSeconds: 3600 });
      expect((await old.clientCredentials()).status).toBe(200);
      server.clock.advance(HOUR + SECOND);
      expect(await old.clientCredentials()).toMatchObject(invalidClient);
      expect((await fresh.clientCredentials()).status).toBe(200);
    });
  });

  it("throttles guesses at a secret that the operator supplied, for a while", async () => {
    const app = await server.addClient({ grantTypes, secret: "weak secret" });
    await app.clientCredentials();
    await Promise.all(
      Array.from({ length: 50 }, (_, guess) => app.with({ secret: `guess ${guess}` }).clientCredentials()),
    );
    expect((await app.clientCredentials()).status).toBe(429);
    server.clock.advance(HOUR);
    expect((await app.clientCredentials()).status).toBe(200);
  });

  it("judges no more guesses of a burst than the limit, and lets a generated secret in at once", async () => {
    const app = await server.addClient({ grantTypes, secret: "weak secret" });
    const guess = () => app.with({ secret: "a guess" }).clientCredentials();
    await app.clientCredentials();
    await Promise.all(Array.from({ length: 48 }, guess));
    const burst = await Promise.all(Array.from({ length: 20 }, guess));
    expect(burst.map(({ status }) => status).sort()).toEqual([401, 401, ...Array(18).fill(429)]);
    const fresh = app.with(await server.core.clients.rotateSecret(operator, app.identifier, { keepOldSeconds: 60 }));
    expect([(await fresh.clientCredentials()).status, (await app.clientCredentials()).status]).toEqual([200, 429]);
  });

  it("lets a public client name itself by Basic with an empty secret", async () => {
    const app = await server.addClient({ confidential: false });
    const { refresh_token } = await app.signIn(given.user);
    expect((await token({ grant_type: "refresh_token", refresh_token }, basic(app.identifier, ""))).status).toBe(200);
  });

  it("tells a missing, an unknown and a forbidden grant type apart", async () => {
    const app = await server.addClient();
    expect(await app.token({})).toMatchObject(refused("invalid_request"));
    for (const grant_type of ["implicit", "constructor", "__proto__"]) {
      expect(await app.token({ grant_type })).toMatchObject(refused("unsupported_grant_type"));
    }
    expect(await app.clientCredentials()).toMatchObject(refused("unauthorized_client"));
    expect(await app.password(given.user)).toMatchObject(refused("unauthorized_client"));
  });
});
