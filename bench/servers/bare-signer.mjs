// The limit that signing sets: a Hono handler that reads the form and signs a token, and checks nothing.
import { createPrivateKey, randomUUID, sign } from "node:crypto";
import { promisify } from "node:util";
import { serve } from "@hono/node-server";
import { Hono } from "hono";

const { PORT, ALG, PRIVATE_KEY } = process.env;
const key = { key: createPrivateKey(PRIVATE_KEY), dsaEncoding: "ieee-p1363" };
const encoded = (value) => Buffer.from(JSON.stringify(value)).toString("base64url");
const header = encoded({ alg: ALG, typ: "at+jwt", kid: "1" });
const signature = ALG === "RS256" ? promisify(sign) : sign;

const app = new Hono().post("/token", async (c) => {
  const form = new URLSearchParams(await c.req.text());
  const iat = Math.floor(Date.now() / 1000);
  const claims = { iss: `http://127.0.0.1:${PORT}`, sub: "bench", client_id: "bench", iat, exp: iat + 3600 };
  const scope = form.get("scope");
  const input = `${header}.${encoded({ ...claims, aud: form.get("resource"), scope, jti: randomUUID() })}`;
  const access_token = `${input}.${(await signature("sha256", Buffer.from(input), key)).toString("base64url")}`;
  return c.json({ access_token, token_type: "Bearer", expires_in: 3600, scope });
});

serve({ fetch: app.fetch, hostname: "127.0.0.1", port: Number(PORT) });
