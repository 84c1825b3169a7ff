import { expect, jsonOf } from "./checks.mjs";
import { eachClient } from "./client.mjs";

export const validatedGets = eachClient((client, index) => async () => {
  const response = await client.get(`/examples/${index + 1}?language=de&version=3`);
  const { id, language, version } = jsonOf(response);
  expect(id === index + 1 && language === "de" && version === 3, "the converted parameters", response);
});

export const validatedPosts = eachClient((client, index) => {
  const name = `Bread rescue ${index}`;
  const body = JSON.stringify({ name, regionId: 741, helpers: [1, 2, 3].map((id) => ({ id, name: `Helper ${id}` })) });
  return async () => {
    const response = await client.post("/examples", body, { "content-type": "application/json" });
    const example = jsonOf(response);
    expect(example.name === name && example.isPublic === false, "the body with its default", response);
  };
});
