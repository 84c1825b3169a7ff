import { verify } from "@node-rs/argon2";
import { argon2Hash } from "../../dist/keys/slow-hash.js";
import { password } from "../fixture.mjs";
import { expect } from "./checks.mjs";

/** No server and no HTTP: only the check of a hash that Portico made. */
export async function bareArgon2(_system, parallel) {
  const hash = await argon2Hash(password);
  const operate = async () => expect(await verify(hash, password), "a match");
  return Array.from({ length: parallel }, () => ({ operate, close() {} }));
}
