import { type Controller, model, z } from "../../api/index.js";
import type { ProtocolParts } from "../../oauth/parts.js";
import { previewSignIn } from "../../oauth/preview.js";
import { nameInPath } from "./fields.js";
import { adminController } from "./guard.js";

const SignInPreview = model(
  "SignInPreview",
  z.object({
    admitted: z.boolean(),
    reason: z.string().describe("Why, or why not"),
    mend: z.string().optional().describe("What would let them in"),
    secondFactor: z.boolean().describe("Whether they would be asked for one, or led to enrol one"),
    scopes: z.array(z.string()).describe("All that the client may ask for"),
    claims: z.record(z.string(), z.unknown()).describe("What userinfo would give for those scopes"),
    claimsInIdToken: z.boolean(),
  }),
);

export function previewRoutes(parts: ProtocolParts): Controller {
  return adminController("oauthclients").get(
    "/admin/oauthclients/{identifier}/preview/{sub}",
    {
      operationId: "previewSignIn",
      summary: "Would this user get in, why, and with which claims",
      // The `sub` of a host's user may be any printable ASCII.
      params: { identifier: nameInPath, sub: /[!-~]{1,255}/ },
      returns: SignInPreview,
    },
    ({ params }) => previewSignIn(parts, params.identifier, params.sub),
  );
}
