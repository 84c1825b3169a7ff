import { adminPages } from "../../src/admin/pages/index.js";
import { createView } from "../../src/web/view.js";
import { referenceIn } from "../support/refusals.js";
import { operator, type TestServer } from "../support/server.js";

/** A browser in which a new administrator is logged in. */
export async function administrator(server: TestServer) {
  const user = await server.addUser({ admin: true });
  return Object.assign(await server.loggedIn(user), { user });
}

/** One of everything that the admin pages show, with `text` wherever people choose the words. */
export async function furnish(server: TestServer, text = "Example") {
  const user = await server.addUser({ username: `${text} user`, givenName: text, familyName: text });
  const region = await server.addRegion({ name: text, ambassadors: [user] });
  await server.addRegion({ name: `${text} 2` });
  const scope = await server.core.scopes.add(operator, { name: "orders/read", description: text });
  const scopes = ["openid", "profile", "groups", scope.name];
  const app = await server.addClient({ name: text, scopes, requiredRegions: [region.id] });
  await app.signIn(user, { scope: scopes.join(" ") });
  const reference = referenceIn(await server.browser().open(app.authorizeUrl({ redirect_uri: `https://x/${text}` })));
  return { user, region, scope, app, reference };
}

/** Taken from the router, so that no page can be forgotten. Each address names records that exist. */
export function everyRoute(server: TestServer, site: Awaited<ReturnType<typeof furnish>>) {
  const { user, region, scope, app, reference } = site;
  const params = { identifier: app.identifier, sub: user.sub, id: region.id, kid: "1" };
  const queries = {
    "/admin/oauthclients/preset": { preset: "mediawiki" },
    "/admin/scopes/edit": { name: scope.name },
    "/admin/scopes/delete": { name: scope.name },
    "/admin/preview": { user: user.username, client: app.identifier },
    "/admin/activity/explain": { reference },
  };
  const routes = adminPages(server.core, createView(server.core)).routes.filter(({ method }) => method !== "ALL");
  return routes.map(({ method, path }) => {
    const query = queries[path] ? `?${new URLSearchParams(queries[path])}` : "";
    return { method, url: path.replace(/:(\w+)/g, (_, name) => params[name]) + query };
  });
}
