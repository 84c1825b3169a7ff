import type { DemoAccount } from "../sample-app/pages.js";
import type { Installation } from "./installation.js";

const password = "open sesame please";

const regions = { 741: "Köln", 742: "Leipzig" };

interface Person extends DemoAccount {
  flags: string[];
  /** The flags of each `region join`. */
  memberships: string[][];
}

export const people: Person[] = [
  {
    username: "admin",
    password,
    note: { en: "An administrator, member of Köln", de: "Administration, Mitglied in Köln" },
    flags: ["--given-name", "Demo", "--family-name", "Admin", "--admin"],
    memberships: [["--id", "741"]],
  },
  {
    username: "member",
    password,
    note: { en: "Ambassador of Köln, member of Leipzig", de: "Botschafterin in Köln, Mitglied in Leipzig" },
    flags: ["--given-name", "Demo", "--family-name", "Member"],
    memberships: [
      ["--id", "741", "--ambassador"],
      ["--id", "742"],
    ],
  },
  {
    username: "guest",
    password,
    note: { en: "In no region, so this app is refused", de: "In keiner Region und daher hier nicht zugelassen" },
    flags: ["--given-name", "Demo", "--family-name", "Guest"],
    memberships: [],
  },
];

/** Adds the regions, the people and the sample app, as an operator would. Gives the app's credentials. */
export async function populate(portico: Installation, appUrl: string): Promise<{ identifier: string; secret: string }> {
  for (const [id, name] of Object.entries(regions)) await portico.run(["region", "add", "--id", id, "--name", name]);
  await Promise.all(
    people.map(async ({ username, flags, memberships }) => {
      const names = ["--username", username, "--email", `${username}@example.org`];
      await portico.run(["user", "add", ...names, ...flags, "--password-stdin"], password);
      for (const membership of memberships) await portico.run(["region", "join", "--user", username, ...membership]);
    }),
  );
  return portico.run([
    ...["oauth-client", "add", "--identifier", "sample-app", "--name", "Sample app", "--confidential"],
    ...["--scopes", "openid,profile,email,regions", "--required-regions", Object.keys(regions).join()],
    ...["--redirect-uri", `${appUrl}/callback`, "--post-logout-redirect-uri", `${appUrl}/`],
    ...["--backchannel-logout-uri", `${appUrl}/backchannel-logout`],
  ]);
}
