import { expect, it } from "vitest";
import { ownInstallation } from "../support/process.js";
import { eachDatabase } from "../support/server.js";

const KILLS = 10;
const STREAMS = 8;

eachDatabase((database) => {
  it(`signs nobody out and revives nothing over ${KILLS} kills during refreshes`, { timeout: 180_000 }, async () => {
    const site = await ownInstallation({ database, env: { PORTICO_ISSUER: "https://login.example.org" } });
    let server = await site.serve();
    let app = await site.addClient(server);
    const [user, browser] = [await site.addUser(), server.browser()];
    const grants = [];
    while (grants.length < STREAMS + KILLS) grants.push(await app.signIn(user, {}, browser));
    const held: string[] = grants.splice(0, STREAMS).map((tokens) => tokens.refresh_token);
    const revoked = [];
    let unanswered = 0;

    /** Keeps the last token that it was given, as an app would, and ends when the server is gone. */
    async function refreshUntilKilled(stream: number, answered: () => void) {
      for (;;) {
        const answer = await app.refresh(held[stream]).catch(() => undefined);
        if (!answer) return void unanswered++;
        expect(answer).toMatchObject({ status: 200 });
        held[stream] = answer.body.refresh_token;
        answered();
      }
    }

    for (const [round, doomed] of grants.entries()) {
      // The kill follows the revocation's answer at once, at another point of the stream each time.
      const revokeAndKill = async () => {
        const { status } = await app.revoke(doomed.refresh_token);
        await server.stop("SIGKILL");
        expect(status).toBe(200);
        revoked.push(doomed);
      };
      let answers = 0;
      let killed: Promise<void>;
      const answered = () => {
        if (++answers === 2 * STREAMS + 3 * round) killed = revokeAndKill();
      };
      await Promise.all(held.map((_, stream) => refreshUntilKilled(stream, answered)));
      await killed;
      server = await site.serve();
      app = app.with({ site: server });
    }

    expect([unanswered, revoked.length]).toEqual([KILLS * STREAMS, KILLS]);
    for (const token of held) expect((await app.refresh(token)).status).toBe(200);
    for (const { refresh_token, access_token } of revoked) {
      expect((await app.refresh(refresh_token)).body.error).toBe("invalid_grant");
      expect((await app.userinfo(access_token)).status).toBe(401);
    }
  });
});
