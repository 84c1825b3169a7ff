import fc from "fast-check";
import { expect, it } from "vitest";
import { Params } from "../../src/http/params.js";
import { localPath, withQuery } from "../../src/http/redirect.js";
import { RequestError } from "../../src/http/request-error.js";

fc.configureGlobal({ seed: 6749, numRuns: 1000 });

const text = fc.oneof(fc.string({ unit: "binary" }), fc.string({ unit: fc.constantFrom(..."a&=+% #?ü") }));
const pieces = (...units: string[]) => fc.array(fc.constantFrom(...units)).map((chosen) => chosen.join(""));

it("reads back whatever a browser encodes, and refuses to pick one of two values", () => {
  const pairs = fc.array(fc.tuple(fc.oneof(text, fc.constantFrom("scope", "__proto__")), text));
  fc.assert(
    fc.property(pairs, (sent) => {
      const encoded = new URLSearchParams(sent);
      const params = new Params(encoded.toString());
      for (const [name] of sent) {
        const values = encoded.getAll(name);
        expect(params.all(name)).toEqual(values.filter(Boolean));
        if (values.length > 1) expect(() => params.get(name)).toThrow(RequestError);
        else expect(params.get(name)).toBe(values[0] || undefined);
      }
    }),
  );
});

it("reads any text as URLSearchParams does, or refuses it where that would guess", () => {
  const outcomes = new Set();
  fc.assert(
    fc.property(pieces("a", "b", "=", "&", "+", "%", "%2", "%26", "%3D", "%c3", "%bc", "%C3%BC", "%00"), (encoded) => {
      const lenient = new URLSearchParams(encoded);
      const guessed = /%(?![0-9a-f]{2})/i.test(encoded) || [...lenient].join().includes("\ufffd");
      outcomes.add(guessed);
      if (guessed) return void expect(() => new Params(encoded)).toThrow(RequestError);
      for (const [name] of lenient) expect(new Params(encoded).all(name)).toEqual(lenient.getAll(name).filter(Boolean));
    }),
  );
  expect(outcomes.size).toBe(2);
});

it("appends any state to a redirect URI so that the app reads it back, and nothing else changes", () => {
  const address = fc.constantFrom("https://a.example", "https://a.example/cb?", "https://a.example/?x=1", "app:///cb");
  fc.assert(
    fc.property(address, text, (uri, state) => {
      const target = withQuery(uri, { state });
      expect(target.startsWith(uri)).toBe(true);
      expect([...new URL(target).searchParams]).toEqual([...new URL(uri).searchParams, ["state", state]]);
    }),
  );
});

it("takes as a return address only what stays below the issuer", () => {
  let taken = 0;
  fc.assert(
    fc.property(pieces("/", "/a", "/b", "?", "..", ".", "\\", "@", "%2e", "\t", ":", "#"), (tail) => {
      const path = localPath(`/${tail}`) ?? localPath(tail);
      if (path === undefined) return;
      taken++;
      expect(new URL(`https://id.example/sso${path}`).href).toMatch(/^https:\/\/id\.example\/sso\//);
      expect(new URL(path, "https://id.example").host).toBe("id.example");
    }),
  );
  expect(taken).toBeGreaterThan(20);
});
