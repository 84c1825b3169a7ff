import { expect, it } from "vitest";
import { eachDatabase, operator, useServer } from "../support/server.js";

eachDatabase((database) => {
  const server = useServer({ database });
  const regions = () => server.core.builtIn.regions;

  it("counts ids on from the highest there ever was", async () => {
    await regions().add(operator, { id: 741, name: "Köln" });
    await regions().remove(operator, 741);
    const added = await Promise.all(["Bonn", "Aachen"].map((name) => regions().add(operator, { name })));
    expect(added.map(({ id }) => id).sort()).toEqual([742, 743]);
  });

  it("refuses an id or a name that is taken, and an id that is none", async () => {
    const [{ id, name }, other] = [await server.addRegion(), await server.addRegion()];
    await expect(regions().add(operator, { id, name: "New" })).rejects.toThrow(`id: Region ${id} exists`);
    await expect(regions().add(operator, { name })).rejects.toThrow(`name: Region ${id} has this name`);
    await expect(regions().rename(operator, other.id, name)).rejects.toThrow(`name: Region ${id} has this name`);
    for (const wrong of [-1, 1.5, 2 ** 31]) {
      await expect(regions().add(operator, { id: wrong, name: "New" })).rejects.toThrow("id: Use a whole number");
      await expect(regions().get(wrong)).rejects.toThrow("There is no region");
    }
  });

  it("lists members in pages, with the ambassadors among them", async () => {
    const members = await Promise.all([..."abc"].map((username) => server.addUser({ username, password: undefined })));
    const { id, name } = await server.addRegion({ members, ambassadors: [members[2]] });
    const first = await regions().members(id, { limit: 2 });
    expect(first.members.map(({ sub }) => sub)).toEqual(["a", "b"]);
    expect(await regions().members(id, { after: first.next })).toEqual({
      members: [{ sub: "c", username: "c", ambassador: true }],
      next: null,
    });
    expect(await regions().list()).toContainEqual({ id, name, members: 3 });
  });

  it.each([
    ["leaves it", (id, sub) => regions().leave(operator, id, sub)],
    ["sees it deleted", (id) => regions().remove(operator, id)],
  ])("ends for good the tokens that needed a region when the user %s", async (_, lose) => {
    const user = await server.addUser();
    const { id, name } = await server.addRegion({ members: [user] });
    const [closed, open] = [await server.addClient({ requiredRegions: [id] }), await server.addClient()];
    const [ended, kept] = [await closed.signIn(user), await open.signIn(user)];
    await lose(id, user.sub);
    await regions()
      .get(id)
      .catch(() => regions().add(operator, { id, name }));
    await regions().join(operator, id, user.sub);
    expect((await closed.refresh(ended.refresh_token)).body.error).toBe("invalid_grant");
    expect((await open.refresh(kept.refresh_token)).status).toBe(200);
  });
});
