import type { Approval } from "./pages.js";
import type { ProtocolParts } from "./parts.js";

/** The scopes as an approval page needs them. */
export async function describedScopes(
  { scopes }: ProtocolParts,
  names: readonly string[],
): Promise<Approval["scopes"]> {
  const own = (await scopes.list()).filter(({ standard }) => !standard);
  return names.map((name) => ({ name, description: own.find((scope) => scope.name === name)?.description }));
}
