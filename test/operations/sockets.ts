import { once } from "node:events";
import { type AddressInfo, connect, createServer } from "node:net";
import { onTestFinished } from "vitest";

/** A connection on which the test writes HTTP by hand. `answer` is all that came before it closed. */
export async function rawRequest(port: number, text: string) {
  const socket = connect(port, "127.0.0.1").on("error", () => {});
  onTestFinished(() => void socket.destroy());
  const seen = { text: "" };
  socket.on("data", (chunk) => {
    seen.text += chunk;
  });
  const answer = new Promise<string>((resolve) => socket.on("close", () => resolve(seen.text)));
  await once(socket, "connect");
  socket.write(text);
  return { socket, seen, answer };
}

export function formHead(path: string, headers: Record<string, string | number>) {
  const all = { host: "localhost", "content-type": "application/x-www-form-urlencoded", ...headers };
  const lines = Object.entries(all).map(([name, value]) => `${name}: ${value}\r\n`);
  return `POST ${path} HTTP/1.1\r\n${lines.join("")}\r\n`;
}

/** Holds a free loopback port until `release`. */
export async function holdPort() {
  const server = createServer((socket) => socket.destroy()).listen(0, "127.0.0.1");
  await once(server, "listening");
  const release = () => new Promise((resolve) => server.close(resolve));
  onTestFinished(async () => void (await release()));
  return { port: (server.address() as AddressInfo).port, release };
}
