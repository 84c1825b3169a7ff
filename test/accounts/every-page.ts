import { operator } from "../support/server.js";
import type { MailingServer } from "./mailbox.js";

/** Fills a fresh server so that each page has something to show. Gives their addresses, and whom to open them as. */
export async function everyPage(server: MailingServer) {
  const { links, setup } = server.core.builtIn;
  const user = await server.addUser({ username: "Jürgen M", email: "jm@example.org", givenName: "Jürgen" });
  await server.addRegion({ name: "Köln", ambassadors: [user] });
  const wiki = await server.addClient({ name: "Wiki" });
  const browser = server.browser();
  await wiki.signIn(user, { scope: "openid profile email" }, browser);
  await server.loggedIn(user);
  await (await browser.open("/account")).submit({ email: "new@example.org", currentPassword: user.password });
  const linkFor = async (purpose) =>
    (await links[purpose](operator, (await server.addUser()).sub, { mail: false })).url;
  const at = (path: string) => server.issuer + path;
  return {
    user,
    anonymous: {
      home: at("/"),
      setup: await setup.link(),
      login: at(`/login?client_id=${wiki.identifier}`),
      forgot: at("/password/forgot"),
      sent: at("/password/forgot/sent"),
      invitation: await linkFor("invite"),
      reset: await linkFor("reset"),
      deadLink: at("/password/reset?token=old"),
    },
    signedIn: {
      welcome: at("/"),
      account: at("/account?done=profile"),
      confirmation: await server.lastLinkTo("new@example.org"),
    },
  };
}
