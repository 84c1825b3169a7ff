import { type Controller, model, z } from "../../api/index.js";
import type { Policy as PolicyService, PolicySettings } from "../../clients/policy.js";
import { actorOf, adminController } from "./guard.js";

const rules = {
  requireAdminSecondFactor: z.boolean().describe("Administrators need a second factor wherever they sign in"),
} satisfies Record<keyof PolicySettings, z.ZodType>;

const Policy = model("Policy", z.object(rules));
const PolicyChanges = model("PolicyChanges", z.strictObject(rules).partial());

export function policyRoutes(policy: PolicyService): Controller {
  return adminController("policy", "The rules that hold for every client")
    .get("/admin/policy", { operationId: "getPolicy", summary: "Get the policy", returns: Policy }, () => policy.get())
    .patch(
      "/admin/policy",
      {
        operationId: "updatePolicy",
        summary: "Change the policy",
        description: "It holds at once: requiring a second factor also stops your token, if you signed in without one.",
        body: PolicyChanges,
        returns: Policy,
      },
      (call) => policy.update(actorOf(call), call.body),
    );
}
