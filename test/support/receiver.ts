import { once } from "node:events";
import { createServer, type ServerResponse } from "node:http";
import { text } from "node:stream/consumers";
import { onTestFinished } from "vitest";

/** An app's back channel on loopback, for the running test. It keeps what it is sent. */
export async function ownReceiver() {
  const receiver = {
    url: "",
    requests: [] as { method: string; path: string; type: string; token: string }[],
    respond: (response: ServerResponse): unknown => response.end(),
    up: () => once(http.listen(Number(receiver.url && new URL(receiver.url).port), "127.0.0.1"), "listening"),
    down() {
      http.close();
      http.closeAllConnections();
    },
  };
  const http = createServer(async (request, response) => {
    const token = new URLSearchParams(await text(request)).get("logout_token");
    receiver.requests.push({ method: request.method, path: request.url, type: request.headers["content-type"], token });
    receiver.respond(response);
  });
  await receiver.up();
  receiver.url = `http://127.0.0.1:${(http.address() as { port: number }).port}/logout`;
  onTestFinished(receiver.down);
  return receiver;
}
