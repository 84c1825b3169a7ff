import type { BuiltInAccounts } from "../../accounts/built-in.js";
import type { userFields } from "../../accounts/user-fields.js";
import { type Controller, HttpStatus, model, z } from "../../api/index.js";
import { instant, nameInPath, pageOf, paging, searchText } from "./fields.js";
import { actorOf, adminController } from "./guard.js";

const fields = {
  sub: z.string().meta({ description: "Never changes, and is never given out again", example: "ada" }),
  username: z.string().meta({ example: "ada" }),
  email: z.string().nullable().meta({ example: "ada@example.org" }),
  emailVerified: z
    .boolean()
    .describe("An address that an administrator enters counts as verified, unless this is false"),
  givenName: z.string().nullable(),
  familyName: z.string().nullable(),
  picture: z.string().nullable().describe("The https address of an image"),
  locale: z.string().nullable().meta({ example: "en-GB" }),
  active: z.boolean(),
  admin: z.boolean(),
} satisfies Record<keyof typeof userFields, z.ZodType>;

const User = model("User", z.object({ ...fields, hasPassword: z.boolean(), createdAt: instant }));

const Membership = model("Membership", z.object({ id: z.int(), name: z.string(), ambassador: z.boolean() }));
const UserWithRegions = model("UserWithRegions", User.extend({ regions: z.array(Membership) }));

const input = z.strictObject({ ...fields, password: z.string().meta({ writeOnly: true }) }).partial();

const NewUser = model(
  "NewUser",
  input.extend({ username: fields.username }).meta({
    description: "Without `sub`, one is made from the user name. Without `password`, invite the user next",
    example: { username: "ada", email: "ada@example.org", givenName: "Ada" },
  }),
);

const UserChanges = model(
  "UserChanges",
  input.omit({ sub: true }).meta({ description: "What is left out stays. Null clears", example: { active: false } }),
);

const params = { sub: nameInPath };

export function userRoutes(accounts: BuiltInAccounts): Controller {
  const { users } = accounts;
  return adminController("users", "The people who can sign in")
    .get(
      "/admin/users",
      {
        operationId: "listUsers",
        summary: "List or search the users",
        query: {
          query: searchText.optional().describe("The start of a user name, address, full name or family name"),
          ...paging,
        },
        returns: pageOf(User),
      },
      async ({ query }) => {
        const { users: items, next } = await users.search(query);
        return { items, next };
      },
    )
    .post(
      "/admin/users",
      {
        operationId: "addUser",
        summary: "Add a user",
        body: NewUser,
        returns: User,
        status: HttpStatus.Created,
        responses: { [HttpStatus.Conflict]: "The user name, the address or the sub is taken" },
      },
      (call) => users.add(actorOf(call), call.body),
    )
    .get(
      "/admin/users/{sub}",
      { operationId: "getUser", summary: "Get a user, with their regions", params, returns: UserWithRegions },
      async ({ params: { sub } }) => ({
        ...(await users.get(sub)),
        regions: [...((await accounts.find(sub))?.regions ?? [])],
      }),
    )
    .patch(
      "/admin/users/{sub}",
      {
        operationId: "updateUser",
        summary: "Change a user",
        params,
        body: UserChanges,
        returns: User,
        responses: {
          [HttpStatus.Conflict]: "The user name or the address is taken, or no administrator would be left",
        },
      },
      (call) => users.update(actorOf(call), call.params.sub, call.body),
    )
    .delete(
      "/admin/users/{sub}",
      {
        operationId: "removeUser",
        summary: "Delete a user",
        params,
        responses: { [HttpStatus.Conflict]: "This is the last administrator" },
      },
      (call) => users.remove(actorOf(call), call.params.sub),
    );
}
