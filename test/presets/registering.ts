import type { ClientInput } from "../../src/clients/client.js";
import { presetClient, presetConfiguration } from "../../src/presets/presets.js";
import { App } from "../support/app.js";
import { operator, type TestServer } from "../support/server.js";

let serial = 0;

/** What `oauth-client add --preset` does. `configuration` is the code of the first step that it prints. */
export async function registerPreset(server: TestServer, preset: string, url: string, changes: ClientInput = {}) {
  const identifier = `${preset}-${++serial}`;
  const saved = await server.core.clients.add(operator, { ...presetClient({ preset, url }), identifier, ...changes });
  const { steps } = presetConfiguration({ preset, url }, { ...saved, issuer: server.issuer });
  const app = new App(server, { identifier, secret: saved.secret, redirectUri: saved.client.redirectUris[0] });
  return { client: saved.client, app, configuration: steps[0].code };
}
