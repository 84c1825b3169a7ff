import fc from "fast-check";
import { expect, it } from "vitest";
import { isRegistered, redirectUriFault } from "../../src/clients/addresses.js";

fc.configureGlobal({ seed: 8252, numRuns: 2000 });

const loopback = fc.constantFrom("127.0.0.1", "[::1]", "localhost");
const port = fc.oneof(
  fc.constant(""),
  fc.integer({ min: 1, max: 65_535 }).map((number) => `:${number}`),
);
const rest = fc.constantFrom("", "/", "/cb", "/cb/", "/cb?x=1", "?x=1");
const joined = (...parts: fc.Arbitrary<string>[]) => fc.tuple(...parts).map((chosen) => chosen.join(""));
const onLoopback = joined(fc.constant("http://"), loopback, port, rest);
const elsewhere = joined(fc.constantFrom("https://app.example", "https://localhost", "app.example://x"), port, rest);

/** A URI, and the same with a few characters put in or taken out. */
function withNearMiss(uris: fc.Arbitrary<string>) {
  const insertion = fc.constantFrom("", ..."/\\@:.#?0 \t\nA", ":80", "@evil.example", ".evil.example", "%2f");
  return fc.tuple(uris, fc.nat(), fc.nat(2), insertion).map(([uri, seed, cut, inserted]) => {
    const at = seed % (uri.length + 1);
    return [uri, uri.slice(0, at) + inserted + uri.slice(at + cut)];
  });
}

it("matches a confidential client's URI, and any that is not http on loopback, only by equality", () => {
  fc.assert(
    fc.property(withNearMiss(fc.oneof(onLoopback, elsewhere)), fc.boolean(), ([registered, sent], confidential) => {
      fc.pre(confidential || !registered.startsWith("http:"));
      expect(isRegistered(sent, [registered], { confidential })).toBe(sent === registered);
    }),
  );
});

it("lets a public client's loopback port be any", () => {
  fc.assert(
    fc.property(loopback, port, port, rest, (host, registered, sent, path) =>
      isRegistered(`http://${host}${sent}${path}`, [`http://${host}${registered}${path}`], { confidential: false }),
    ),
  );
});

it("lets nothing but the port vary, as a browser reads the URI", () => {
  const withoutPort = (uri: string) => Object.assign(new URL(uri), { port: "" }).href;
  let varied = 0;
  fc.assert(
    fc.property(withNearMiss(onLoopback), ([registered, sent]) => {
      if (sent === registered || !isRegistered(sent, [registered], { confidential: false })) return;
      varied++;
      expect(withoutPort(sent)).toBe(withoutPort(registered));
    }),
  );
  expect(varied).toBeGreaterThan(10);
});

it("registers no URI that a browser reads as unprotected, or as having a user or a fragment", () => {
  fc.assert(
    fc.property(withNearMiss(fc.oneof(onLoopback, elsewhere)), ([, uri]) => {
      if (redirectUriFault(uri)) return;
      const { protocol, hostname, username, password, href } = new URL(uri);
      expect([username, password, href.includes("#")]).toEqual(["", "", false]);
      if (protocol === "http:") expect(hostname).toMatch(/^(localhost|127(\.\d+){3}|\[::1\])$/);
    }),
  );
});
