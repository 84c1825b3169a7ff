import type { IncomingMessage, ServerResponse } from "node:http";
import { getRequestListener } from "@hono/node-server";
import { messageOf } from "../config/errors.js";
import type { Logger } from "../config/logger.js";
import type { Handler } from "./caller.js";
import { mayHaveBody, withParsedBody } from "./parsed-body.js";

export type NodeListener = (request: IncomingMessage, response: ServerResponse) => Promise<void>;

/** What Express and its body parsers add. */
type ExpressRequest = IncomingMessage & { originalUrl?: string; body?: unknown };

/** Portico's headers replace those that the host has set, but the cookies of both must arrive. */
function withHostCookies(response: Response, outgoing: ServerResponse): Response {
  const cookies = outgoing.getHeader("set-cookie");
  if (cookies === undefined || !response.headers.has("set-cookie")) return response;
  const merged = new Response(response.body, response);
  for (const cookie of [cookies].flat()) merged.headers.append("set-cookie", String(cookie));
  return merged;
}

export function nodeListener(handle: Handler, logger: Logger): NodeListener {
  const listener = getRequestListener(
    async (request, bindings) => {
      const { incoming, outgoing } = bindings as { incoming: ExpressRequest; outgoing: ServerResponse };
      try {
        const parsed = mayHaveBody(request.method) && incoming.readableDidRead;
        const caller = { hostRequest: incoming, remoteAddress: incoming.socket.remoteAddress };
        const response = await handle(parsed ? withParsedBody(request, incoming.body) : request, caller);
        return withHostCookies(response, outgoing);
      } catch (err) {
        logger.error({ err }, messageOf(err));
        return new Response("Internal Server Error", { status: 500 });
      }
    },
    // The default would replace the host's global Request and Response.
    { overrideGlobalObjects: false },
  );
  return (request: ExpressRequest, response) => {
    // Express has cut off the path that Portico is mounted at.
    request.url = request.originalUrl ?? request.url;
    return listener(request, response);
  };
}
