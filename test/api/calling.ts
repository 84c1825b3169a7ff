import { bearerAuthenticator, controller, createApi, invalidToken } from "../../src/api/index.js";

const PRINCIPALS = new Map([
  ["ada", { user: { id: "ada" }, client: "app", scopes: ["read", "write"] }],
  ["bob", { user: { id: "bob" }, client: "app", scopes: ["read"] }],
  ["robot", { user: null, client: "robot", scopes: ["read", "write"] }],
]);

export const authenticator = bearerAuthenticator((token) => PRINCIPALS.get(token) ?? invalidToken());

/** An API on the given controllers, and a way to call it through its fetch handler. */
export function serving(controllers, options = {}) {
  const errors = [];
  const onError = (error) => void errors.push(error);
  const api = createApi({ controllers: [controllers].flat(), authenticator, onError, ...options });

  async function call(line, { token, json, body, headers, from = "192.0.2.1" } = {}) {
    const [method, path] = line.split(" ");
    const request = new Request(`http://api.test${path}`, {
      method,
      body: json === undefined ? body : JSON.stringify(json),
      duplex: "half",
      headers: {
        ...(token && { authorization: `Bearer ${token}` }),
        ...(json !== undefined && { "content-type": "application/json" }),
        ...headers,
      },
    });
    const response = await api.fetch(request, { remoteAddress: from });
    const text = await response.text();
    const isJson = text && response.headers.get("content-type")?.includes("json");
    return { status: response.status, headers: response.headers, text, body: isJson ? JSON.parse(text) : undefined };
  }
  return { api, call, errors };
}

/** One public route, `POST /it`, that keeps what its handler was given and answers with `result` or the body. */
export function oneRoute(declaration, { result, ...options } = {}) {
  const received = [];
  const routes = controller().post("/it", { access: "public", ...declaration }, (call) => {
    received.push(call);
    return result ? result(call) : call.body;
  });
  return { ...serving(routes, options), received };
}
