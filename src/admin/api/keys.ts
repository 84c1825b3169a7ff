import { type Controller, model, z } from "../../api/index.js";
import { signingAlgorithms } from "../../clients/client.js";
import type { Keys } from "../../keys/keys.js";
import { instant, listOf, nameInPath } from "./fields.js";
import { actorOf, adminController } from "./guard.js";

const Key = model(
  "Key",
  z.object({
    kid: z.string().meta({ example: "1" }),
    alg: z.enum(signingAlgorithms),
    status: z
      .enum(["published", "signing", "retiring", "retired", "revoked", "replaced"])
      .describe("The first three are trusted. `published` does not sign yet, and `retiring` no longer does"),
    createdAt: instant,
    signsFrom: instant,
    trustedUntil: instant.nullable(),
  }),
);

export function keyRoutes(keys: Keys): Controller {
  return adminController("keys", "The keys that sign tokens")
    .get("/admin/keys", { operationId: "listKeys", summary: "List the keys", returns: listOf(Key) }, async () => ({
      items: await keys.list(),
    }))
    .post(
      "/admin/keys/rotate",
      {
        operationId: "rotateKeys",
        summary: "Publish new keys",
        description: "They sign once apps have had time to fetch them. The answer lists the new keys.",
        returns: listOf(Key),
      },
      async (call) => ({ items: await keys.rotate(actorOf(call)) }),
    )
    .post(
      "/admin/keys/{kid}/revoke",
      {
        operationId: "revokeKey",
        summary: "Revoke a key that has leaked",
        description: "Its tokens stop working at once, and yours may be one of them. The answer lists all keys.",
        params: { kid: nameInPath },
        returns: listOf(Key),
      },
      async (call) => ({ items: await keys.revoke(actorOf(call), call.params.kid) }),
    );
}
