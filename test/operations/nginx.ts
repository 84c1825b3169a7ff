import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { request } from "node:https";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { buffer } from "node:stream/consumers";
import { expect, onTestFinished } from "vitest";
import { programPath } from "../support/programs.js";

interface Options {
  port: number;
  upstreamPort: number;
  edit?: (configuration: string) => string;
}

/** nginx with deploy/nginx.conf, changed only in its ports and paths. It is a `Site`. */
export async function startNginx({ port, upstreamPort, edit = (text) => text }: Options) {
  const folder = mkdtempSync(join(tmpdir(), "portico-nginx-"));
  const certificate = join(folder, "fullchain.pem");
  const selfSigned = "req -x509 -newkey rsa:2048 -nodes -subj /CN=test -addext subjectAltName=IP:127.0.0.1".split(" ");
  execFileSync(programPath("openssl"), [...selfSigned, "-keyout", "privkey.pem", "-out", certificate], {
    cwd: folder,
    stdio: "ignore",
  });
  const example = edit(readFileSync(new URL("../../deploy/nginx.conf", import.meta.url), "utf8"))
    .replace("127.0.0.1:4000", `127.0.0.1:${upstreamPort}`)
    .replace("listen 443", `listen 127.0.0.1:${port}`)
    .replace(/\/etc\/letsencrypt\/live\/example.org|\/var\/log\/nginx/g, folder);
  const temporary = ["client_body", "proxy", "fastcgi", "uwsgi", "scgi"].map((use) => `${use}_temp_path ${folder};`);
  const frame = `daemon off; master_process off; pid ${folder}/pid; events {}`;
  writeFileSync(join(folder, "nginx.conf"), `${frame} http { access_log off; ${temporary.join("")}\n${example} }`);
  const child = spawn(programPath("nginx"), ["-e", "stderr", "-c", join(folder, "nginx.conf")], { stdio: "inherit" });
  const exited = once(child, "exit");
  onTestFinished(async () => {
    child.kill();
    await exited;
    rmSync(folder, { recursive: true });
  });

  /** The global `fetch` cannot be told to trust one more certificate. */
  async function trustingFetch(url: string, init: RequestInit = {}) {
    const wanted = new Request(url, init);
    const options = { method: wanted.method, headers: Object.fromEntries(wanted.headers), agent: false };
    const body = Buffer.from(await wanted.arrayBuffer());
    const [response] = await once(request(url, { ...options, ca: readFileSync(certificate) }).end(body), "response");
    const headers = Object.entries<string[]>(response.headersDistinct).flatMap(([name, values]) =>
      values.map((value): [string, string] => [name, value]),
    );
    return new Response(await buffer(response), { status: response.statusCode, headers });
  }

  const issuer = `https://127.0.0.1:${port}/sso`;
  await expect.poll(() => trustingFetch(`${issuer}/health/live`)).toBeDefined();
  return {
    issuer,
    fetch: trustingFetch,
    certificate,
    accessLog: () => readFileSync(join(folder, "portico.log"), "utf8"),
  };
}
