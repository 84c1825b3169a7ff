import type { Context } from "hono";
import type { Settings } from "../config/settings.js";

/** Portico's own cookies. Names are given without their prefix, and values are base64url. */
export class Cookies {
  private readonly prefix: string;
  private readonly attributes: string;

  constructor({ issuer, basePath }: Settings) {
    const secure = issuer.startsWith("https:");
    // A sibling domain cannot set a __Host- cookie, but such a cookie cannot have a path.
    this.prefix = `${secure ? (basePath ? "__Secure-" : "__Host-") : ""}portico_`;
    this.attributes = `Path=${basePath || "/"}; HttpOnly; SameSite=Lax${secure ? "; Secure" : ""}`;
  }

  get(c: Context, name: string): string | undefined {
    return this.startingWith(c, `${name}=`)[0];
  }

  /** The values of the cookies whose names start with this. */
  startingWith(c: Context, start: string): string[] {
    const wanted = this.prefix + start;
    const values: string[] = [];
    // Exactly as a browser joins them. A sibling domain could hide a __Host- name behind a comma or a no-break space.
    for (const pair of c.req.header("cookie")?.split(/; */) ?? []) {
      if (pair.startsWith(wanted)) values.push(pair.slice(pair.indexOf("=") + 1));
    }
    return values.filter((value) => /^[\w.-]+$/.test(value));
  }

  /** Without a lifetime it lasts until the browser closes. */
  set(c: Context, name: string, value: string, lifetimeSeconds?: number): void {
    const maxAge = lifetimeSeconds === undefined ? "" : `; Max-Age=${lifetimeSeconds}`;
    c.header("Set-Cookie", `${this.prefix}${name}=${value}; ${this.attributes}${maxAge}`, { append: true });
  }

  delete(c: Context, name: string): void {
    this.set(c, name, "", 0);
  }
}
