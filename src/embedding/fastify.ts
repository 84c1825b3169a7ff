import type { IncomingMessage } from "node:http";
import type { Handler } from "./caller.js";
import { mayHaveBody } from "./parsed-body.js";

// The little of Fastify that is used here, so that Portico does not depend on it.
interface FastifyRequest {
  raw: IncomingMessage;
  method: string;
  url: string;
  body: unknown;
}

interface FastifyScope {
  removeAllContentTypeParsers(): void;
  addContentTypeParser(type: string, parse: (request: unknown, payload: unknown) => Promise<unknown>): void;
  all(path: string, handler: (request: FastifyRequest, reply: FastifyReply) => Promise<unknown>): void;
}

interface FastifyReply {
  header(name: string, value: string): void;
}

export type FastifyPlugin = (instance: unknown) => Promise<void>;

function webRequest({ raw, method, url, body }: FastifyRequest, origin: string): Request {
  const headers = new Headers();
  for (let at = 0; at < raw.rawHeaders.length; at += 2) {
    const [name = "", value = ""] = raw.rawHeaders.slice(at, at + 2);
    if (!name.startsWith(":")) headers.append(name, value);
  }
  const stream = mayHaveBody(method) ? (body as AsyncIterable<Uint8Array> | undefined) : undefined;
  return new Request(url.startsWith("/") ? origin + url : url, { method, headers, body: stream, duplex: "half" });
}

/** It answers through Fastify and not past it, so the host's hooks run: those that load and save its session too. */
export function fastifyPlugin(handle: Handler, issuer: string): FastifyPlugin {
  const { origin } = new URL(issuer);
  return async (instance) => {
    const scope = instance as FastifyScope;
    // Both hold for this plugin's routes alone.
    scope.removeAllContentTypeParsers();
    scope.addContentTypeParser("*", async (_request, unread) => unread);

    for (const path of ["/", "/*"]) {
      scope.all(path, async (request, reply) => {
        // A standard Request cannot have this method.
        if (request.method === "TRACE") return new Response(null, { status: 405 });
        const caller = { hostRequest: request, remoteAddress: request.raw.socket.remoteAddress };
        const response = await handle(webRequest(request, origin), caller);
        // The rest of a refused body would stall the connection's next request.
        if (request.raw.readableDidRead && !request.raw.readableEnded) reply.header("connection", "close");
        return response;
      });
    }
  };
}
