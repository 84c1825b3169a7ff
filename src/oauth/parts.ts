import type { Accounts } from "../accounts/accounts.js";
import type { Access } from "../clients/access.js";
import type { Clients } from "../clients/clients.js";
import type { Policy } from "../clients/policy.js";
import type { Scopes } from "../clients/scopes.js";
import type { Http } from "../http/http.js";
import type { Sealer } from "../keys/sealer.js";
import type { Signer } from "../keys/signer.js";
import type { Parts } from "../parts.js";
import type { ProtocolPages } from "./pages.js";

export interface ProtocolParts extends Parts {
  sealer: Sealer;
  signer: Signer;
  http: Http;
  accounts: Accounts;
  access: Access;
  clients: Clients;
  scopes: Scopes;
  policy: Policy;
}

/** For the endpoints that a person's browser visits. */
export interface BrowserParts extends ProtocolParts {
  pages: ProtocolPages;
}
