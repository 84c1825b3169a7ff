import type { Context } from "hono";
import { clientAddressResolver, peerAddress } from "../api/client-address.js";
import type { Settings } from "../config/settings.js";
import type { Sealer } from "../keys/sealer.js";
import { Cookies } from "./cookies.js";
import { Csrf } from "./csrf.js";

/** What pages and endpoints need to know about a request. */
export interface Http {
  cookies: Cookies;
  csrf: Csrf;
  addressOf(c: Context): string;
}

export function createHttp(settings: Settings, sealer: Sealer): Http {
  const cookies = new Cookies(settings);
  const resolve = clientAddressResolver(settings.trustedProxies);
  return {
    cookies,
    csrf: new Csrf(settings, cookies, sealer),
    addressOf: (c) => resolve(peerAddress(c.env), c.req.header("x-forwarded-for")),
  };
}
