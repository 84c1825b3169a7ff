import { connect } from "node:net";

const TIMEOUT_MS = 30_000;
const received = Buffer.allocUnsafe(256 * 1024);

export function requestText(method, path, headers = {}, body = "") {
  let head = `${method} ${path} HTTP/1.1\r\n`;
  for (const name in headers) head += `${name}: ${headers[name]}\r\n`;
  if (method === "POST") head += `content-length: ${body.length}\r\n`;
  return `${head}\r\n${body}`;
}

/** Undefined while the last chunk has not arrived. */
function dechunked(text) {
  let body = "";
  for (let at = 0; ; ) {
    const start = text.indexOf("\r\n", at) + 2;
    const size = Number.parseInt(text.slice(at, start), 16);
    if (start === 1 || text.length < start + size + 2) return undefined;
    if (size === 0) return body;
    body += text.slice(start, start + size);
    at = start + size + 2;
  }
}

/** Undefined while the response is incomplete. */
function parsed(text) {
  const end = text.indexOf("\r\n\r\n");
  if (end < 0) return undefined;
  const head = text.slice(0, end);
  const status = Number(head.slice(9, 12));
  const rest = text.slice(end + 4);
  const length = /\r\ncontent-length: *(\d+)/i.exec(head);
  if (length) return rest.length < Number(length[1]) ? undefined : { status, head, body: rest };
  const body = /\r\ntransfer-encoding: *chunked/i.test(head) ? dechunked(rest) : rest;
  return body === undefined ? undefined : { status, head, body };
}

export function headerValues({ head }, name) {
  return Array.from(head.matchAll(new RegExp(`\\r\\n${name}: *(.*)`, "gi")), ([, value]) => value);
}

/**
 * One keep-alive HTTP/1.1 connection to loopback, with one request at a time and bytes as Latin-1. Node's own clients
 * cost as much per request as the servers do, and on two cores they would be what is measured.
 */
export class Connection {
  #socket;
  #text = "";
  #waiting;

  constructor(port) {
    this.port = port;
  }

  send(request) {
    this.#socket ??= this.#open();
    return new Promise((resolve, reject) => {
      this.#waiting = { resolve, reject };
      this.#socket.write(request, "latin1");
    });
  }

  /** The next request opens it again. */
  close() {
    return this.#socket && new Promise((closed) => this.#socket.once("close", closed).destroy());
  }

  #open() {
    const onread = { buffer: received, callback: (size) => this.#receive(received.latin1Slice(0, size)) };
    const socket = connect({ host: "127.0.0.1", port: this.port, noDelay: true, onread });
    let fault = new Error("The server closed the connection");
    socket.setTimeout(TIMEOUT_MS, () => socket.destroy(new Error(`No answer in ${TIMEOUT_MS} ms`)));
    socket.on("error", (error) => {
      fault = error;
    });
    return socket.on("close", () => {
      this.#socket = undefined;
      this.#text = "";
      this.#waiting?.reject(fault);
    });
  }

  #receive(text) {
    this.#text += text;
    const response = parsed(this.#text);
    if (!response) return;
    this.#text = "";
    this.#waiting.resolve(response);
  }
}
