import { hash, randomBytes } from "node:crypto";
import { apiScope, password, redirectUri, resource, subOf, userScope } from "../fixture.mjs";
import { headerValues } from "../load/connection.mjs";
import { expect, userTokensOf } from "./checks.mjs";
import { eachClient } from "./client.mjs";

const query = new URLSearchParams({
  response_type: "code",
  client_id: "bench",
  redirect_uri: redirectUri,
  scope: `${userScope} ${apiScope}`,
  resource,
  code_challenge_method: "S256",
}).toString();

function unescaped(html) {
  const characters = { amp: "&", quot: '"', lt: "<", gt: ">", "#39": "'" };
  return html.replace(/&(amp|quot|lt|gt|#39);/g, (_, name) => characters[name]);
}

function pathOf(address) {
  return address.replace(/^http:\/\/[^/]+/, "");
}

/** Portico's login or consent form, filled in: where to post it, and what. */
function filledForm(page, sub) {
  const form = page.body.match(/<form.*?<\/form>/gs)?.find((html) => /name="(password|decision)"/.test(html));
  expect(form, "a login or consent form", page);
  const attribute = (html, name) => unescaped(new RegExp(` ${name}="([^"]*)"`).exec(html)?.[1] ?? "");
  const hidden = form.match(/<input[^>]*type="hidden"[^>]*>/g) ?? [];
  const fields = new URLSearchParams(hidden.map((input) => [attribute(input, "name"), attribute(input, "value")]));
  const typed = form.includes('name="password"')
    ? { username: sub, password }
    : { decision: "approve", remember: "on" };
  return [pathOf(attribute(form, "action")), `${fields}&${new URLSearchParams(typed)}`];
}

async function throughPages(client, first, sub) {
  let response = first;
  for (let steps = 0; steps < 10; steps++) {
    const [location] = headerValues(response, "location");
    if (location?.startsWith(redirectUri)) break;
    response = await (location ? client.visit(pathOf(location)) : client.visit(...filledForm(response, sub)));
  }
  return response;
}

/** Authorization with PKCE, then the code exchange. Unless `withPages`, the first answer must carry the code. */
export async function signIn(client, sub, { withPages = false } = {}) {
  const random = randomBytes(48).toString("hex");
  const [verifier, state] = [random.slice(0, 64), random.slice(64)];
  const own = `state=${state}&nonce=${state}&code_challenge=${hash("sha256", verifier, "base64url")}`;
  const first = await client.visit(`${client.system.paths.authorize}?${query}&${own}&login_hint=${sub}`);
  const response = withPages ? await throughPages(client, first, sub) : first;
  const [location = ""] = headerValues(response, "location");
  const code = /[?&]code=([^&]+)/.exec(location)?.[1];
  expect(code && location.startsWith(redirectUri) && location.includes(state), `a code, not at ${location}`, response);
  const form = `grant_type=authorization_code&code=${code}&redirect_uri=${encodeURIComponent(redirectUri)}`;
  return userTokensOf(client.system, await client.token(`${form}&code_verifier=${verifier}`), sub);
}

export const returningSignIns = eachClient(async (client, index) => {
  await signIn(client, subOf(index), { withPages: true });
  return () => signIn(client, subOf(index));
});

/** The login form, sent by a browser that has no session yet. */
export const passwordLogins = eachClient(async (client, index) => {
  const form = filledForm(await client.visit("/login"), subOf(index));
  const anonymous = [...client.cookies];
  return async () => {
    client.cookies = new Map(anonymous);
    const response = await client.visit(...form);
    expect(response.status === 303 && client.cookies.has("portico_session"), "a session", response);
  };
});
