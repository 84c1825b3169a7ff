import { once } from "node:events";
import { get as getHttp, type IncomingMessage } from "node:http";
import { get as getHttps } from "node:https";
import { json } from "node:stream/consumers";
import { moment } from "../../activity/wording.js";
import { SECOND } from "../../config/clock.js";
import { messageOf } from "../../config/errors.js";
import type { Settings } from "../../config/settings.js";
import type { Sealer } from "../../keys/sealer.js";
import { openTransport } from "../../mail/smtp.js";
import type { Store } from "../../store/store.js";
import { PROXY_REPORT_PATH, type ProxyReport, proxyReportToken } from "../proxy-report.js";
import { failure, ok, type Verdict, warning } from "./finding.js";

/** From the range kept for documentation (RFC 5737), so no proxy would write it. */
const MADE_UP_ADDRESS = "192.0.2.1";

/** Not `fetch`: on Node 20, a process's first one may never settle if the other side hangs up at once. */
async function ask<Body>(url: string, headers = {}): Promise<{ status: number; body: Partial<Body> | undefined }> {
  const get = url.startsWith("https:") ? getHttps : getHttp;
  const request = get(url, { headers, agent: false, signal: AbortSignal.timeout(5 * SECOND) });
  // An error that comes after the headers fails the reading of the body.
  request.on("error", () => {});
  const [response] = (await once(request, "response")) as [IncomingMessage];
  const body = await json(response).catch(() => undefined);
  return { status: response.statusCode ?? 0, body: body as Partial<Body> | undefined };
}

export async function checkIssuer({ issuer }: Settings): Promise<Verdict> {
  const url = `${issuer}/.well-known/openid-configuration`;
  try {
    const { status, body } = await ask<{ issuer: string }>(url);
    if (body?.issuer === issuer) return ok(`${url} answers`);
    if (body?.issuer) return failure(`${url} names the issuer ${body.issuer}. Give every node one PORTICO_ISSUER.`);
    if (status >= 502 && status <= 504)
      return warning(`${url} answers ${status}. Is Portico running behind the proxy?`);
    return failure(`${url} answers ${status} with no discovery document. The proxy must pass the path on unchanged.`);
  } catch (error) {
    const cause = (error as Error).cause ?? error;
    return /CERT|SIGNATURE|SSL|TLS|EPROTO/.test(String((cause as NodeJS.ErrnoException).code))
      ? failure(`${url} cannot be trusted (${messageOf(cause)}). Check the proxy's certificate.`)
      : warning(`${url} cannot be reached (${messageOf(cause)}). Start Portico to have its proxy checked too.`);
  }
}

/** Sends a request with a made-up `X-Forwarded-For` through the issuer's URL, and asks the server what arrived. */
export async function checkProxy({ issuer }: Settings, sealer: Sealer): Promise<Verdict> {
  const { status, body } = await ask<ProxyReport>(issuer + PROXY_REPORT_PATH, {
    authorization: `Bearer ${proxyReportToken(sealer)}`,
    "x-forwarded-for": MADE_UP_ADDRESS,
  });
  if (status === 401) {
    return failure(`${issuer} is served with other keys than these, or its proxy drops the Authorization header.`);
  }
  if (!body?.peer) return warning(`The proxy does not pass on ${PROXY_REPORT_PATH}, so its headers were not checked.`);
  const { peer, peerTrusted, forwardedFor } = body;
  if (forwardedFor && forwardedFor !== MADE_UP_ADDRESS) {
    return peerTrusted
      ? ok(`The proxy at ${peer} sets X-Forwarded-For, and is trusted`)
      : failure(
          `Everyone seems to come from ${peer}, and shares one login throttle. Set PORTICO_TRUSTED_PROXIES=${peer}`,
        );
  }
  if (peerTrusted && forwardedFor) {
    return failure(
      `${peer} is trusted, but passes on the caller's X-Forwarded-For unchanged, so anyone can claim any address. ` +
        "Make the proxy add the caller's address, or take it out of PORTICO_TRUSTED_PROXIES.",
    );
  }
  // Portico speaks no TLS itself, so with https there is a proxy.
  return issuer.startsWith("https:") || !forwardedFor
    ? failure(`The proxy at ${peer} does not set X-Forwarded-For, so everyone shares one login throttle.`)
    : ok("Requests reach Portico with no proxy between");
}

export async function checkSmtp({ smtpUrl }: Settings): Promise<Verdict> {
  if (!smtpUrl) return ok("PORTICO_SMTP_URL is not set, so administrators pass on invitation and reset links");
  const { host } = new URL(smtpUrl);
  const transport = await openTransport(smtpUrl);
  try {
    await transport.verify();
    return ok(`${host} accepts the connection and any credentials given`);
  } catch (error) {
    return failure(`PORTICO_SMTP_URL: ${host} cannot be used (${messageOf(error)}).`);
  } finally {
    transport.close();
  }
}

export async function checkWaitingMail(store: Store): Promise<Verdict[]> {
  return (await store.outbox.overdue())
    .filter(({ kind }) => kind === "mail")
    .map(({ count, since }) => warning(`Mail has been waiting since ${moment(since)} (${count} in all).`));
}
