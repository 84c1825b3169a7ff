import { once } from "node:events";
import { createServer, type RequestListener, type Server, type ServerResponse } from "node:http";
import type { AddressInfo, Socket } from "node:net";
import { SECOND } from "../config/clock.js";
import { ConfigurationError, messageOf } from "../config/errors.js";

export const defaultLimits = {
  connections: 2048,
  headerBytes: 32 * 1024,
  headersMillis: 10 * SECOND,
  requestMillis: 60 * SECOND,
  /** Longer than proxies keep theirs, so that none sends a request on a connection that is being closed. */
  idleMillis: 75 * SECOND,
  /** Within the 30 seconds that Kubernetes waits. */
  shutdownMillis: 20 * SECOND,
};

export type Limits = typeof defaultLimits;

function cannotListen(error: unknown, host: string, port: number): ConfigurationError {
  const mends: Record<string, string> = {
    EADDRINUSE: `Port ${port} on ${host} is in use. Stop what listens there, or set PORTICO_PORT to another port.`,
    EACCES: `This user may not listen on port ${port}. Set PORTICO_PORT to 1024 or above, with a proxy in front.`,
    EADDRNOTAVAIL: `PORTICO_HOST: ${host} is not an address of this machine.`,
  };
  const { code = "" } = error as NodeJS.ErrnoException;
  return new ConfigurationError(mends[code] ?? `PORTICO_HOST: cannot listen on ${host} (${messageOf(error)}).`);
}

interface Connection {
  latestResponse: ServerResponse | undefined;
  /** The place of its latest request, or of its opening, among all arrivals. */
  arrival: number;
}

/** The HTTP socket: bounds what slow or numerous callers can hold, and closes without cutting off an answer. */
export class Listener {
  private readonly server: Server;
  /** Changed in place: a Map that is reordered at each request keeps old responses alive through its discarded tables. */
  private readonly connections = new Map<Socket, Connection>();
  private arrivals = 0;
  private closing = false;

  constructor(
    handle: RequestListener,
    private readonly limits: Limits = defaultLimits,
  ) {
    const options = {
      maxHeaderSize: limits.headerBytes,
      headersTimeout: limits.headersMillis,
      requestTimeout: limits.requestMillis,
      keepAliveTimeout: limits.idleMillis,
      connectionsCheckingInterval: limits.headersMillis / 10,
    };
    this.server = createServer(options, (request, response) => {
      const connection = this.connections.get(request.socket);
      if (connection) {
        connection.latestResponse = response;
        connection.arrival = ++this.arrivals;
      }
      if (this.closing) response.shouldKeepAlive = false;
      handle(request, response);
    });
    this.server.on("connection", (socket) => this.admit(socket));
  }

  /** Gives the port, which the system chooses when asked for 0. */
  async listen(host: string, port: number): Promise<number> {
    try {
      await once(this.server.listen({ host, port, backlog: this.limits.connections }), "listening");
    } catch (error) {
      throw cannotListen(error, host, port);
    }
    // Accepting fails while the process is out of file descriptors. That passes, and must not end it.
    this.server.on("error", () => this.dropStalest());
    return (this.server.address() as AddressInfo).port;
  }

  /** Accepts nothing new, and lets the requests under way finish. */
  async close(): Promise<void> {
    this.closing = true;
    const closed = new Promise((resolve) => this.server.close(resolve));
    for (const { latestResponse } of this.connections.values())
      if (latestResponse) latestResponse.shouldKeepAlive = false;
    const idle = setInterval(() => {
      this.server.closeIdleConnections();
      // Browsers open connections in advance, which Node does not count as idle.
      for (const socket of this.connections.keys()) if (socket.bytesRead === 0) socket.destroy();
    }, 50);
    const deadline = setTimeout(() => this.server.closeAllConnections(), this.limits.shutdownMillis);
    await closed;
    clearInterval(idle);
    clearTimeout(deadline);
  }

  private admit(socket: Socket): void {
    // Turning the newcomer away would let whoever holds connections open shut everyone else out.
    if (this.connections.size >= this.limits.connections && !this.dropStalest()) {
      socket.destroy();
      return;
    }
    this.connections.set(socket, { latestResponse: undefined, arrival: ++this.arrivals });
    socket.on("close", () => this.connections.delete(socket));
  }

  /** Closes one connection that is not waiting for an answer. False if all are. */
  private dropStalest(): boolean {
    let stalest: Socket | undefined;
    let earliest = Number.POSITIVE_INFINITY;
    for (const [socket, { latestResponse, arrival }] of this.connections) {
      if (arrival > earliest || (latestResponse?.req.complete && !latestResponse.writableEnded)) continue;
      stalest = socket;
      earliest = arrival;
    }
    if (!stalest) return false;
    this.connections.delete(stalest);
    stalest.destroy();
    return true;
  }
}
