import { loginKey, type newUserSchema, userChangesSchema } from "../../accounts/user-fields.js";
import { InputError } from "../../config/errors.js";
import { parseInput } from "../../config/input.js";
import type { Core } from "../../core.js";
import { askSecret, askText, askYesNo, begin, finish } from "../questions.js";

type Field = keyof typeof newUserSchema.shape;

export async function askForUser({ store }: Core): Promise<Partial<Record<Field, string | boolean>>> {
  const valid = (field: Field) => (value: string) => parseInput(userChangesSchema, { [field]: value });
  const unused = (field: Field) => async (value: string) => {
    valid(field)(value);
    if ((await store.users.withLoginKey(loginKey(value))).length === 0) return;
    throw InputError.at("", { en: "Another account has this", de: "Dies gehört zu einem anderen Konto" });
  };
  begin("Add a user");
  const user = {
    username: await askText("User name", unused("username")),
    email: await askText("Email address (optional)", unused("email")),
    givenName: await askText("Given name (optional)", valid("givenName")),
    familyName: await askText("Family name (optional)", valid("familyName")),
    admin: await askYesNo("Administrator?"),
  };
  const password = await askSecret(
    "Password (leave it empty to invite the user to choose one)",
    (typed) => typed && valid("password")(typed),
  );
  finish();
  return { ...user, password: password || undefined };
}
