import type { Regions } from "../../accounts/regions.js";
import { type Controller, HttpStatus, model, z } from "../../api/index.js";
import { listOf, nameInPath, pageOf, paging, regionIdInPath } from "./fields.js";
import { actorOf, adminController } from "./guard.js";

const id = z.int().min(0).meta({ example: 741 });
const name = z.string().meta({ example: "Köln" });

const Region = model("Region", z.object({ id, name }));
const CountedRegion = model("CountedRegion", Region.extend({ members: z.int().describe("How many members it has") }));
const NewRegion = model("NewRegion", z.strictObject({ id: id.optional().describe("Default: the next one"), name }));
const RegionChanges = model("RegionChanges", z.strictObject({ name }));
const Member = model("Member", z.object({ sub: z.string(), username: z.string(), ambassador: z.boolean() }));
const MemberRole = model("MemberRole", z.strictObject({ ambassador: z.boolean().default(false) }));

const params = { id: regionIdInPath };
const memberParams = { ...params, sub: nameInPath };

export function regionRoutes(regions: Regions): Controller {
  return adminController("regions", "The groups of the community, with their members and ambassadors")
    .get(
      "/admin/regions",
      { operationId: "listRegions", summary: "List the regions", returns: listOf(CountedRegion) },
      async () => ({ items: await regions.list() }),
    )
    .post(
      "/admin/regions",
      {
        operationId: "addRegion",
        summary: "Add a region",
        body: NewRegion,
        returns: Region,
        status: HttpStatus.Created,
        responses: { [HttpStatus.Conflict]: "The id or the name is taken" },
      },
      (call) => regions.add(actorOf(call), call.body),
    )
    .get(
      "/admin/regions/{id}",
      { operationId: "getRegion", summary: "Get a region", params, returns: Region },
      (call) => regions.get(call.params.id),
    )
    .patch(
      "/admin/regions/{id}",
      {
        operationId: "renameRegion",
        summary: "Rename a region",
        params,
        body: RegionChanges,
        returns: Region,
        responses: { [HttpStatus.Conflict]: "The name is taken" },
      },
      (call) => regions.rename(actorOf(call), call.params.id, call.body.name),
    )
    .delete(
      "/admin/regions/{id}",
      {
        operationId: "removeRegion",
        summary: "Delete a region",
        description: "Clients that require it go on requiring it, so none of them is opened to everyone.",
        params,
      },
      (call) => regions.remove(actorOf(call), call.params.id),
    )
    .get(
      "/admin/regions/{id}/members",
      {
        operationId: "listMembers",
        summary: "List a region's members",
        params,
        query: paging,
        returns: pageOf(Member),
      },
      async (call) => {
        const { members: items, next } = await regions.members(call.params.id, call.query);
        return { items, next };
      },
    )
    .put(
      "/admin/regions/{id}/members/{sub}",
      {
        operationId: "setMember",
        summary: "Make a user a member or an ambassador",
        params: memberParams,
        body: MemberRole.optional(),
        returns: Member,
      },
      (call) => regions.join(actorOf(call), call.params.id, call.params.sub, call.body?.ambassador),
    )
    .delete(
      "/admin/regions/{id}/members/{sub}",
      {
        operationId: "removeMember",
        summary: "Take a user out of a region",
        description: "Their grants end at every client that no longer admits them.",
        params: memberParams,
      },
      (call) => regions.leave(actorOf(call), call.params.id, call.params.sub),
    );
}
