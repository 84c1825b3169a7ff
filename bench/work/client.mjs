import { Connection, headerValues, requestText } from "../load/connection.mjs";

/** One connection of an app and its user's browser. Clients take turns among a system's servers. */
export class Client {
  cookies = new Map();

  constructor(system, index) {
    this.system = system;
    this.connection = new Connection(system.servers[index % system.servers.length].port);
    this.host = `127.0.0.1:${system.servers[0].port}`;
  }

  get(path, headers) {
    return this.connection.send(requestText("GET", path, { host: this.host, ...headers }));
  }

  post(path, body, headers) {
    const all = { host: this.host, "content-type": "application/x-www-form-urlencoded", ...headers };
    return this.connection.send(requestText("POST", path, all, body));
  }

  /** Authenticated as the app. */
  token(form, path = this.system.paths.token) {
    return this.post(path, form, { authorization: this.system.authorization });
  }

  /** With cookies. Given a form, it posts. */
  async visit(path, form) {
    const cookie = Array.from(this.cookies, ([name, value]) => `${name}=${value}`).join("; ");
    const headers = cookie ? { cookie } : {};
    const response = await (form
      ? this.post(path, form, { ...headers, origin: `http://${this.host}` })
      : this.get(path, headers));
    for (const line of headerValues(response, "set-cookie")) {
      const [, name, value] = /^([^=]+)=([^;]*)/.exec(line);
      if (value) this.cookies.set(name, value);
      else this.cookies.delete(name);
    }
    return response;
  }
}

/** Makes the work for a round out of a function that prepares one client and gives the operation to repeat. */
export function eachClient(prepare) {
  return async (system, connections) => {
    const workers = [];
    for (let index = 0; index < connections; index++) {
      const client = new Client(system, index);
      workers.push({ operate: await prepare(client, index), close: () => client.connection.close() });
      // The server might close it for idling just as the round begins.
      await client.connection.close();
    }
    return workers;
  };
}
