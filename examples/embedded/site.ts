// The platform's own site, with Portico mounted at /sso.

import { getRequestListener } from "@hono/node-server";
import express, { type Express } from "express";
import type { Portico } from "portico";
import { controller, createApi, z } from "portico/api";
import { endSession, members, sessionOf, startSession } from "./platform.js";

function page(title: string, content: string): string {
  const head = `<meta name="viewport" content="width=device-width"><meta name="color-scheme" content="light dark"><title>${title}</title>`;
  const style = "font: 1rem/1.5 system-ui; max-width: 30rem; margin: 3rem auto; padding: 0 1rem";
  return `<!doctype html><html lang="en">${head}<main style="${style}"><h1>${title}</h1>${content}</main>`;
}

export function createSite(portico: Portico, origin: string): Express {
  const me = controller().get("/api/me", { returns: z.object({ id: z.string() }).nullable() }, ({ user }) => user);
  const api = createApi({ controllers: [me], authenticator: portico.authenticator() });

  const app = express();
  app.get("/api/me", getRequestListener(api.fetch, { overrideGlobalObjects: false }));
  app.use(express.urlencoded());
  app.use("/sso", portico.listener);

  app.get("/", (request, response) => {
    const logOut = '<form method="post" action="/logout"><button>Log out</button></form>';
    const action = sessionOf(request) ? logOut : '<a href="/login">Log in</a>';
    response.send(page("Example platform", `<p><a href="/sso/admin/oauthclients">Apps (for staff)</a></p>${action}`));
  });

  // A real login page checks a password and a CSRF token. This one lets you be anyone.
  app.get("/login", (_request, response) => {
    const buttons = members.map(({ login, fullName }) => `<button name="login" value="${login}">${fullName}</button>`);
    response.send(page("Log in to the example platform", `<form method="post">${buttons.join(" ")}</form>`));
  });

  app.post("/login", (request, response) => {
    const member = members.find(({ login }) => login === request.body?.login);
    if (!member) return response.sendStatus(400);
    startSession(response, member);
    // Anyone can write `next`, so it is followed only into Portico.
    const next = String(request.query.next);
    return response.redirect(303, next.startsWith(`${origin}/sso/`) ? next : "/");
  });

  app.post("/logout", async (request, response) => {
    const session = endSession(request);
    if (session) await portico.endSession({ sub: String(session.memberId), sessionId: session.id });
    response.redirect(303, "/");
  });
  return app;
}
