import { randomBytes } from "node:crypto";
import type { IncomingMessage, ServerResponse } from "node:http";
import { clientAddressResolver } from "../api/client-address.js";
import type { Logger } from "../config/logger.js";
import type { Settings } from "../config/settings.js";

export interface Answered {
  id: string;
  method: string;
  path: string;
  status: number;
  ms: number;
  address: string;
}

/** nginx's code for a caller that left before the answer. */
const CLIENT_LEFT = 499;

/** Ends before the query, also one begun with "&" or "%3F" by mistake, and hides what is long enough to be a token. */
export function loggablePath(url: string): string {
  const path = /^[\w./~-]{0,200}/.exec(url)?.[0] ?? "";
  return path.length < 32 ? path : path.replace(/[\w-]{32,}/g, "…");
}

/** Makes the test of whether a socket's address is one of the trusted proxies. */
export function proxyRecogniser(trustedProxies: readonly string[]): (peer: string | undefined) => boolean {
  const resolve = clientAddressResolver(trustedProxies);
  return (peer) => resolve(peer, "0.0.0.0") === "0.0.0.0";
}

/** Makes the function that gives a request its id, and logs one line when it has been answered. */
export function requestLog(
  { trustedProxies }: Pick<Settings, "trustedProxies">,
  logger: Logger,
  measure?: (answered: Answered) => void,
): (request: IncomingMessage, response: ServerResponse) => void {
  const addressOf = clientAddressResolver(trustedProxies);
  const isProxy = proxyRecogniser(trustedProxies);
  const prefix = randomBytes(5).toString("hex");
  let count = 0;

  return (request, response) => {
    const started = performance.now();
    const { headers, method = "", url = "" } = request;
    const peer = request.socket.remoteAddress;
    const given = headers["x-request-id"];
    const adopted = typeof given === "string" && /^[\w.-]{1,64}$/.test(given) && isProxy(peer);
    const id = adopted ? given : `${prefix}-${(++count).toString(36)}`;
    response.setHeader("X-Request-Id", id);
    response.on("close", () => {
      const answered: Answered = {
        id,
        method,
        path: loggablePath(url),
        status: response.headersSent ? response.statusCode : CLIENT_LEFT,
        ms: Math.round((performance.now() - started) * 10) / 10,
        address: addressOf(peer, headers["x-forwarded-for"] as string | undefined),
      };
      logger.info(answered as Answered & Record<string, unknown>, "request");
      measure?.(answered);
    });
  };
}
