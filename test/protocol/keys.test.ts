import { execFileSync } from "node:child_process";
import { createPublicKey } from "node:crypto";
import { readFileSync, rmSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { decodeProtectedHeader, jwtVerify } from "jose";
import { describe, expect, it } from "vitest";
import { HOUR, MINUTE } from "../../src/config/clock.js";
import { needing, programPath } from "../support/programs.js";
import { explained, refused } from "../support/refusals.js";
import { eachDatabase, operator, ownServer } from "../support/server.js";
import { verified } from "./setting.js";

const kidOf = (token: string) => decodeProtectedHeader(token).kid;

async function installation(database?) {
  const server = await ownServer({ database });
  const [app, user] = [await server.addClient(), await server.addUser()];
  const folder = join(server.settings.dataDir, "keys");
  const file = (name: string) => join(folder, `oauth-${name}.key`);
  const openssl = (command: string) =>
    execFileSync(programPath("openssl"), command.split(" "), { cwd: folder, stdio: "pipe" });
  return {
    ...{ server, app, user, file, openssl },
    tokens: await app.signIn(user),
    published: async (alg = "RS256") =>
      (await server.get("/.well-known/jwks.json")).body.keys.filter((key) => key.alg === alg).map(({ kid }) => kid),
    verifiedByFile: (token: string) => jwtVerify(token, createPublicKey(readFileSync(file("public")))),
  };
}

const derivePublic = "rsa -in oauth-private.key -pubout -out oauth-public.key";

eachDatabase((database) => {
  it("writes three private files at the first start, and keeps them at the next", async () => {
    const { server, app, tokens, file, published, verifiedByFile } = await installation(database);
    for (const name of ["private", "public", "encryption"]) expect(statSync(file(name)).mode & 0o777).toBe(0o600);
    expect(createPublicKey(readFileSync(file("private"))).asymmetricKeyDetails.modulusLength).toBe(2048);
    await server.restart();
    expect(await published()).toEqual(["1"]);
    for (const token of [tokens.access_token, tokens.id_token]) await verifiedByFile(token);
    expect((await app.userinfo(tokens.access_token)).status).toBe(200);
    expect((await app.refresh(tokens.refresh_token)).status).toBe(200);
  });

  it("gives a pair from openssl the next kid, and no longer trusts the old key", needing("openssl"), async () => {
    const { server, app, tokens, file, openssl, published, verifiedByFile } = await installation(database);
    let current = tokens;
    const forms = { 2: "genrsa -out oauth-private.key 4096", 3: "genrsa -traditional -out oauth-private.key 2048" };
    for (const [kid, command] of Object.entries(forms)) {
      openssl(command);
      openssl(derivePublic);
      await server.restart();
      expect(await published()).toEqual([kid]);
      const refusal = await app.userinfo(current.access_token);
      expect((await explained(server, refusal)).cause).toMatch(/key \d, which is no longer trusted/);
      current = (await app.refresh(current.refresh_token)).body;
      expect((await verifiedByFile(current.id_token)).protectedHeader.kid).toBe(kid);
    }
    expect(readFileSync(file("private"), "utf8")).toContain("BEGIN RSA PRIVATE KEY");
  });

  it("rotates gently: publishes first, signs later, keeps the old key until its tokens expire", async () => {
    const { server, app, user, published, verifiedByFile } = await installation(database);
    await server.core.keys.rotate(operator);
    expect(await published()).toEqual(["1", "2"]);
    server.clock.advance(59 * MINUTE);
    const last = await app.signIn(user);
    expect((await verifiedByFile(last.id_token)).protectedHeader.kid).toBe("1");
    server.clock.advance(2 * MINUTE);
    expect((await verifiedByFile((await app.signIn(user)).id_token)).protectedHeader.kid).toBe("2");
    server.clock.advance(55 * MINUTE);
    await server.restart();
    await verified(server, last.id_token);
    expect((await app.userinfo(last.access_token)).status).toBe(200);
    server.clock.advance(HOUR);
    expect([await published(), await published("ES256")]).toEqual([["2"], ["ec-2"]]);
    expect(kidOf((await app.refresh(last.refresh_token)).body.access_token)).toBe("2");
  });

  it("ends a revoked key's tokens at once, and signs on with a new key", async () => {
    const { server, app, tokens, published, verifiedByFile } = await installation(database);
    await app.userinfo(tokens.access_token);
    await server.core.keys.revoke(operator, "1");
    expect(await published()).toEqual(["2"]);
    expect(await app.userinfo(tokens.access_token)).toMatchObject(refused("invalid_token"));
    expect((await app.introspect(tokens.access_token)).body).toEqual({ active: false });
    await server.restart();
    expect(await published()).toEqual(["2"]);
    await verifiedByFile((await app.refresh(tokens.refresh_token)).body.access_token);
  });

  it.each([
    ["2", "3"],
    ["3", "2"],
  ])("retires the old key in time when key %s of two successors is revoked", async (revoked, remaining) => {
    const { server, app, user, published } = await installation(database);
    await server.restart({ keyPublishSeconds: 10 * 3600 });
    await server.core.keys.rotate(operator);
    server.clock.advance(5 * HOUR);
    await server.core.keys.rotate(operator);
    await server.core.keys.revoke(operator, revoked);
    server.clock.advance(8 * HOUR);
    expect((await app.userinfo((await app.signIn(user)).access_token)).status).toBe(200);
    server.clock.advance(8 * HOUR);
    expect(await published()).toEqual([remaining]);
  });

  it("signs on with the old key when its successor is revoked before it began", async () => {
    const { server, app, user, published } = await installation(database);
    await server.core.keys.rotate(operator);
    await server.core.keys.revoke(operator, "2");
    server.clock.advance(10 * HOUR);
    expect(await published()).toEqual(["1"]);
    expect((await app.userinfo((await app.signIn(user)).access_token)).status).toBe(200);
  });
});

describe("a faulty key file", needing("openssl"), () => {
  it("stops the start with its name, and the installation works once it is put back", async () => {
    const { server, app, tokens, file, openssl } = await installation();
    const good = ["private", "public", "encryption"].map((name) => [file(name), readFileSync(file(name))] as const);
    const pair = (command: string) =>
      [command, "pkey -in oauth-private.key -pubout -out oauth-public.key"].map(openssl);
    const faults = [
      [() => openssl("genrsa -out oauth-private.key 2048"), /oauth-public\.key does not match .*oauth-private\.key/],
      [() => pair("genrsa -out oauth-private.key 1024"), /oauth-private\.key is too short \(1024 bits\)/],
      [() => pair("genpkey -algorithm ed25519 -out oauth-private.key"), /oauth-private\.key is no RSA key/],
      [
        () => openssl("genrsa -aes128 -passout pass:secret -out oauth-private.key 2048"),
        /oauth-private\.key .*passphrase/,
      ],
      [() => writeFileSync(file("private"), "nonsense"), /oauth-private\.key cannot be read/],
      [() => writeFileSync(file("public"), good[0][1]), /oauth-public\.key .*holds a private key/],
      [() => rmSync(file("public")), /oauth-public\.key cannot be read/],
      [() => rmSync(file("encryption")), /oauth-encryption\.key cannot be read/],
      [() => writeFileSync(file("encryption"), "short"), /oauth-encryption\.key is too short/],
      [() => openssl("rand -base64 -out oauth-encryption.key 32"), /oauth-encryption\.key is not the key/],
    ] as const;
    for (const [spoil, message] of faults) {
      spoil();
      await expect(server.restart()).rejects.toThrow(message);
      for (const [path, content] of good) writeFileSync(path, content);
    }
    await server.restart();
    expect((await app.userinfo(tokens.access_token)).status).toBe(200);
  });
});
