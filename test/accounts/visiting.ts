import type { Browser, Page } from "../support/browser.js";
import type { TestServer } from "../support/server.js";

const REFERENCE = /\b[0-9A-Z]{4}-[0-9A-Z]{4}\b/;

export async function isSignedIn(browser: Browser) {
  return (await browser.open("/account")).path.endsWith("/account");
}

/** What the activity log says about the refusal on this page. */
export function explanation(server: TestServer, page: Page) {
  return server.core.activity.explain(REFERENCE.exec(page.text)[0]);
}

/** All that a visitor can tell from a page, apart from its random reference. */
export function appearance(page: Page) {
  return { status: page.status, headers: [...page.headers.keys()], text: page.text.replace(REFERENCE, "") };
}

let visitors = 0;

/** A browser at an address of its own. The server must trust 127.0.0.1 as a proxy. */
export function visitor(server: TestServer) {
  visitors++;
  return server.browser({ "x-forwarded-for": `10.0.${visitors >> 8}.${visitors & 255}` });
}

export const behindProxy = { trustedProxies: ["127.0.0.1"] };
