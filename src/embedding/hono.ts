import { peerAddress } from "../api/client-address.js";
import type { Handler } from "./caller.js";
import { withParsedBody } from "./parsed-body.js";

/** The little of Hono's context that is used here, so that the host's Hono may be another version than Portico's. */
interface HonoContext {
  req: { raw: Request; bodyCache: object };
  env: unknown;
  res: Response;
}

export type HonoHandler = (context: HonoContext) => Promise<Response>;

export function honoHandler(handle: Handler): HonoHandler {
  return async (context) => {
    const { raw, bodyCache } = context.req;
    const request = raw.bodyUsed ? withParsedBody(raw, await Object.values(bodyCache)[0]) : raw;
    const answer = await handle(request, { hostRequest: context, remoteAddress: peerAddress(context.env) });

    // Portico's headers replace those that the host has set, but the cookies of both must arrive.
    const response = new Response(answer.body, answer);
    const hostHeaders = context.res.headers;
    for (const [name, value] of [...hostHeaders]) {
      if (name === "set-cookie" || !answer.headers.has(name)) response.headers.append(name, value);
    }
    // Hono would lay them over the response once more.
    for (const name of [...hostHeaders.keys()]) hostHeaders.delete(name);
    return response;
  };
}
