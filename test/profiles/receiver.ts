import { once } from "node:events";
import { createServer, type IncomingHttpHeaders } from "node:http";
import type { AddressInfo } from "node:net";
import { text } from "node:stream/consumers";
import { onTestFinished } from "vitest";

interface Received {
  method: string;
  url: string;
  headers: IncomingHttpHeaders;
  fields: Record<string, string>;
}

/** An app's web server for the running test. It records each request and answers with `status`. */
export async function startReceiver(status = 200) {
  const received: Received[] = [];
  const http = createServer(async (request, response) => {
    const { method, url, headers } = request;
    const fields = Object.fromEntries(new URLSearchParams(await text(request)));
    if (url !== "/favicon.ico") received.push({ method, url, headers, fields });
    response.writeHead(status, { "content-type": "text/plain", "cache-control": "no-store" }).end();
  });
  await once(http.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => void http.close());
  return { origin: `http://127.0.0.1:${(http.address() as AddressInfo).port}`, received };
}
