import { generateKeyPairSync } from "node:crypto";
import { once } from "node:events";
import { createServer } from "node:http";
import { SignJWT } from "jose";
import { describe, expect, it, onTestFinished } from "vitest";
import { Connection, requestText } from "../../bench/load/connection.mjs";
import { drive } from "../../bench/load/drive.mjs";
import { alternate } from "../../bench/load/rounds.mjs";
import { verdictsOf } from "../../bench/report/verdicts.mjs";
import { checkJwt, jsonOf } from "../../bench/work/checks.mjs";

describe("the benchmark", () => {
  it("counts whole correct answers, chunked or not, and no refusal or dropped connection", async () => {
    const body = JSON.stringify({ filler: "x".repeat(300_000) });
    const answers = [
      (response) => response.end(body),
      (response) => response.write(body.slice(0, 9), () => response.end(body.slice(9))),
      (response) => response.writeHead(500).end(body),
      (response) => response.destroy(),
    ];
    const sent = [0, 0, 0, 0];
    let turn = 0;
    const server = createServer((_request, response) => {
      sent[turn % 4]++;
      answers[turn++ % 4](response);
    });
    await once(server.listen(0, "127.0.0.1"), "listening");
    const connection = new Connection(server.address().port);
    onTestFinished(() => {
      connection.close();
      server.close();
    });

    const operate = async () => jsonOf(await connection.send(requestText("GET", "/", { host: "localhost" })));
    let [correct, wrong] = [0, 0];
    while (turn < 8) {
      const { count, failures } = await drive([{ operate }], 0.01);
      [correct, wrong] = [correct + count, wrong + failures.count];
    }
    expect([correct, wrong]).toEqual([sent[0] + sent[1], sent[2] + sent[3]]);
  });

  it("notices tokens that another key signed", async () => {
    const [ours, theirs] = [1, 2].map(() => generateKeyPairSync("ec", { namedCurve: "P-256" }));
    const token = await new SignJWT({})
      .setProtectedHeader({ alg: "ES256" })
      .setExpirationTime("1h")
      .sign(ours.privateKey);
    const checkMany = ({ publicKey }) => {
      for (let count = 0; count < 101; count++) checkJwt({ publicKeys: [publicKey] }, token, "ES256", {});
    };
    checkMany(ours);
    expect(() => checkMany(theirs)).toThrow("a valid ES256 signature");
  });

  it("starts each round with another server", async () => {
    let order = "";
    await alternate(["a", "b", "c"], 3, (name) => {
      order += name;
    });
    expect(order).toBe("abcbcacab");
  });

  it("calls a narrow miss a miss, of an upper bound too", () => {
    const entries = [179.9, 100].map((median, index) => ({ name: `server ${index}`, median }));
    const verdicts = verdictsOf(entries, [{ atLeast: 1.8 }, { atLeast: 1.5 }, { atMost: 1.5 }]);
    expect(verdicts.map(({ met }) => met)).toEqual([false, true, false]);
  });
});
