import { decodeJwt } from "jose";
import { describe, expect, it } from "vitest";
import { HOUR, MINUTE, SECOND } from "../../src/config/clock.js";
import { walk } from "../support/app.js";
import { explained, refused } from "../support/refusals.js";
import { eachDatabase, ownServer } from "../support/server.js";
import { scopesIn, useSetting } from "./setting.js";

const grant_type = "urn:ietf:params:oauth:grant-type:device_code";
const grantTypes = ["device_code", "refresh_token"];

eachDatabase((database) => {
  const given = useSetting({ database });
  const { server } = given;

  async function started(settings = {}, params = {}, site = server) {
    const app = await site.addClient({ name: "Living-room TV", confidential: false, grantTypes, ...settings });
    const { body: codes } = await app.post("/oauth/device", { scope: "openid email", ...params });
    const poll = (wait = codes.interval, as = app) => {
      site.clock.advance(wait * SECOND);
      return as.token({ grant_type, device_code: codes.device_code });
    };
    const approval = async (user = given.user) => (await site.loggedIn(user)).open(codes.verification_uri_complete);
    return { app, codes, poll, approval };
  }

  describe("the device grant", () => {
    it("gives a code that is easy to type, and where to type it", async () => {
      const { codes } = await started();
      expect(codes).toEqual({
        device_code: expect.stringMatching(/^[\w-]{43,}$/),
        user_code: expect.stringMatching(/^[BCDFGHJKLMNPQRSTVWXZ]{4}-[BCDFGHJKLMNPQRSTVWXZ]{4}$/),
        verification_uri: `${server.issuer}/device`,
        verification_uri_complete: `${server.issuer}/device?user_code=${codes.user_code}`,
        expires_in: 600,
        interval: 5,
      });
    });

    it("gives tokens once the user has typed the code, however sloppily, and approved", async () => {
      const { app, codes, poll } = await started(
        { resources: ["https://api.example"] },
        { resource: "https://api.example" },
      );
      const { username, password, sub } = given.user;
      expect(await poll()).toMatchObject(refused("authorization_pending"));
      let page = await server.browser().open(codes.verification_uri);
      const user_code = ` ${codes.user_code.toLowerCase().replace("-", " ")} `;
      page = page.hasField("password")
        ? await (await page.submit({ username, password })).submit({ user_code })
        : await (await page.submit({ user_code })).submit({ username, password });
      for (const words of ["Living-room TV", codes.user_code, username]) expect(page.text).toContain(words);
      expect(await poll()).toMatchObject(refused("authorization_pending"));
      expect((await page.submit({ decision: "approve" })).status).toBe(200);
      const { body } = await poll();
      expect(scopesIn(body)).toEqual(["email", "openid"]);
      expect(decodeJwt(body.access_token)).toMatchObject({ sub, aud: "https://api.example" });
      expect(decodeJwt(body.id_token)).toMatchObject({ sub, aud: app.identifier, amr: ["pwd"] });
      expect((await app.refresh(body.refresh_token)).status).toBe(200);
    });

    it("asks even for a client that skips consent", async () => {
      const { approval, poll } = await started({ skipConsent: true });
      expect((await approval()).hasField("decision")).toBe(true);
      expect(await poll()).toMatchObject(refused("authorization_pending"));
    });

    it("says slow_down to a hasty device, and wants five seconds more from then on", async () => {
      const { poll } = await started();
      await poll();
      expect(await poll(0)).toMatchObject(refused("slow_down"));
      expect(await poll(5)).toMatchObject(refused("slow_down"));
      expect(await poll(15)).toMatchObject(refused("authorization_pending"));
    });

    it("keeps ordinary polls out of the activity log", async () => {
      const { app, poll } = await started();
      await poll();
      expect(await server.core.activity.list({ category: "refusal", clientId: app.identifier }, 1)).toEqual([]);
    });

    it("keeps the first decision", async () => {
      const { approval, poll } = await started();
      const [first, second] = [await approval(), await approval(await server.addUser())];
      await first.submit({ decision: "deny" });
      expect((await second.submit({ decision: "approve" })).status).toBe(400);
      expect(await poll()).toMatchObject(refused("access_denied"));
    });

    it("takes a double click for one approval, and tells nobody else that theirs counted", async () => {
      const { approval, poll } = await started();
      const [own, foreign] = [await approval(), await approval(await server.addUser())];
      const approve = async (page) => (await page.submit({ decision: "approve" })).status;
      expect([...(await Promise.all([own, own].map(approve))), await approve(own)]).toEqual([200, 200, 200]);
      expect(await approve(foreign)).toBe(400);
      expect(decodeJwt((await poll()).body.access_token).sub).toBe(given.user.sub);
    });

    it("gives tokens once for 20 polls in parallel, and never to another client", async () => {
      const { approval, poll } = await started();
      await walk(await approval());
      expect(await poll(5, given.other)).toMatchObject(refused("invalid_grant"));
      const answers = await Promise.all(Array.from({ length: 20 }, () => poll(0)));
      expect(answers.filter(({ status }) => status === 200)).toHaveLength(1);
      expect(await poll(120)).toMatchObject(refused("invalid_grant"));
    });

    it("expires after ten minutes, approved or not", async () => {
      const [approved, shown] = [await started(), await started()];
      await walk(await approved.approval());
      const page = await shown.approval();
      server.clock.advance(10 * MINUTE);
      expect((await page.submit({ decision: "approve" })).status).toBeGreaterThanOrEqual(400);
      for (const { poll } of [approved, shown]) expect(await poll()).toMatchObject(refused("expired_token"));
    });

    it("checks grant type, scope and resource at the start", async () => {
      expect((await started({ grantTypes: ["authorization_code"] })).codes.error).toBe("unauthorized_client");
      expect((await started({}, { scope: "openid regions" })).codes.error).toBe("invalid_scope");
      expect((await started({}, { resource: "https://api.example" })).codes.error).toBe("invalid_target");
    });

    it("refuses a user outside the required regions, on the page and at the device", async () => {
      const { approval, poll } = await started({ requiredRegions: [(await server.addRegion()).id] });
      const page = await approval();
      expect(page).toMatchObject({ status: 403, text: expect.stringContaining("may not use this app") });
      expect((await explained(server, page)).cause).toContain(given.user.username);
      expect(await poll()).toMatchObject(refused("access_denied", "User not in required regions"));
    });

    it("asks about the region again when the device comes for its tokens", async () => {
      const { id } = await server.addRegion({ members: [given.user] });
      const { approval, poll } = await started({ requiredRegions: [id] });
      await walk(await approval());
      await server.core.store.regions.leave(id, given.user.sub);
      expect(await poll()).toMatchObject(refused("invalid_grant", "User not in required regions"));
    });

    it("is approved by no form without its token", async () => {
      const { approval, poll } = await started();
      const page = await approval();
      expect((await page.submit({ decision: "approve", csrf: undefined })).status).toBe(403);
      expect(await poll()).toMatchObject(refused("authorization_pending"));
    });

    it("throttles guesses, also parallel ones, and then shows not even the right code", async () => {
      const site = await ownServer({ database });
      const { codes } = await started({}, {}, site);
      const browser = await site.loggedIn(await site.addUser());
      const guesses = await Promise.all(Array.from({ length: 30 }, () => browser.open("/device?user_code=BBBB-BBBB")));
      expect(guesses.filter(({ status }) => status !== 429).length).toBeLessThanOrEqual(10);
      const right = await browser.open(codes.verification_uri_complete);
      expect(right.status).toBe(429);
      expect((await explained(site, right)).cause).toMatch(/codes/);
      site.clock.advance(HOUR);
      const later = await started({}, {}, site);
      expect((await browser.open(later.codes.verification_uri_complete)).hasField("decision")).toBe(true);
    });

    it("lets no anonymous caller start sign-ins without bound", async () => {
      const site = await ownServer({ database });
      const { app } = await started({}, {}, site);
      let answer;
      for (let count = 0; count < 300 && answer?.status !== 429; count++) {
        answer = await app.post("/oauth/device", {});
      }
      expect(answer.status).toBe(429);
      expect(Number(answer.headers.get("retry-after"))).toBeGreaterThan(0);
    });
  });
});
