import fc from "fast-check";
import { expect, it } from "vitest";
import { Sealer } from "../../src/keys/sealer.js";

fc.configureGlobal({ seed: 256, numRuns: 500 });

const sealer = new Sealer(Buffer.alloc(32, 1));
const value = fc.jsonValue({ stringUnit: "binary" });

it("opens what it sealed, from a text that needs no encoding and is never the same twice", () => {
  fc.assert(
    fc.property(fc.string(), value, (purpose, content) => {
      const sealed = sealer.seal(purpose, content);
      expect(sealed).toMatch(/^[\w-]+$/);
      expect(sealer.seal(purpose, content)).not.toBe(sealed);
      expect(JSON.stringify(sealer.open(purpose, sealed))).toBe(JSON.stringify(content));
    }),
  );
});

it("opens nothing for another purpose or under another key", () => {
  fc.assert(
    fc.property(fc.string(), fc.string({ minLength: 1 }), value, (purpose, suffix, content) => {
      const sealed = sealer.seal(purpose, content);
      expect(sealer.open(purpose + suffix, sealed)).toBeUndefined();
      expect(new Sealer(Buffer.alloc(32, 2)).open(purpose, sealed)).toBeUndefined();
    }),
  );
});

it("opens nothing that was changed, cut, lengthened or spelled another way", () => {
  const inserted = fc.string({ unit: fc.constantFrom(..."AQgw09-_+/= \n."), maxLength: 2 });
  fc.assert(
    fc.property(value, fc.nat(), fc.nat(40), inserted, (content, fromEnd, cut, insertion) => {
      const sealed = sealer.seal("code", content);
      const at = sealed.length - (fromEnd % (sealed.length + 1));
      const changed = sealed.slice(0, at) + insertion + sealed.slice(at + cut);
      fc.pre(changed !== sealed);
      expect(sealer.open("code", changed)).toBeUndefined();
    }),
  );
});

it("opens no made-up text, and throws for none", () => {
  const bytes = fc.uint8Array({ maxLength: 80, size: "max" }).map((array) => Buffer.from(array).toString("base64url"));
  fc.assert(
    fc.property(fc.oneof(bytes, fc.string({ unit: "binary" })), (text) => sealer.open("code", text) === undefined),
  );
});

it("never seals two values with one IV", () => {
  const sealer = new Sealer(Buffer.alloc(32, 1));
  const ivs = Array.from({ length: 1000 }, () => sealer.seal("test", 1).slice(0, 16));
  expect(new Set(ivs).size).toBe(1000);
});
