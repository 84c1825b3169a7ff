import { expect } from "vitest";
import { published } from "../api/published.js";
import { answerOf } from "../support/app.js";

const documents = new WeakMap();

export function documentOf(server) {
  if (!documents.has(server)) {
    const load = async () => {
      const { body } = await server.get("/api/openapi.json");
      return { document: body, ...published(body) };
    };
    documents.set(server, load());
  }
  return documents.get(server);
}

/** Calls `GET /users` and the like with this token. Every answer must be one that the document promises. */
export function caller(server, token?: string, headers = {}) {
  return async (line: string, json?: unknown) => {
    const [method, target] = line.split(" ");
    const { document, expectToFit } = await documentOf(server);
    const answer = await answerOf(
      server.fetch(`/api/admin${target}`, {
        method,
        body: JSON.stringify(json),
        headers: {
          ...(token && { authorization: `Bearer ${token}` }),
          ...(json !== undefined && { "content-type": "application/json" }),
          ...headers,
        },
      }),
    );
    const fits = (path) => new RegExp(`^${path.replace(/\{\w+\}/g, "[^/]+")}$`).test(`/admin${target.split("?")[0]}`);
    const path = Object.keys(document.paths).find(fits);
    expect(path, `The document has ${line}`).toBeDefined();
    expectToFit(method.toLowerCase(), path, { ...answer, body: answer.body || undefined });
    return answer;
  };
}

/** A client that is allowed the admin scope, by every grant. */
export function adminTool(server, settings = {}) {
  const grantTypes = ["authorization_code", "refresh_token", "password", "client_credentials"];
  return server.addClient({ scopes: ["openid", "admin"], grantTypes, ...settings });
}

export async function tokenOf(pending) {
  const { status, body } = await pending;
  expect(status, JSON.stringify(body)).toBe(200);
  return body.access_token;
}

/** An administrator with a token for the admin API. */
export async function administrator(server) {
  const [user, tool] = [await server.addUser({ admin: true }), await adminTool(server)];
  const token = await tokenOf(tool.password(user, { scope: "admin" }));
  return { user, tool, token, call: caller(server, token) };
}

/** The paths that a 409 or 422 blames. */
export const blamed = ({ body }) => body.violations.map(({ propertyPath }) => propertyPath);
