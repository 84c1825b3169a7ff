import type { IncomingMessage } from "node:http";
import { clientAddressResolver } from "../api/client-address.js";
import type { Settings } from "../config/settings.js";
import type { Sealer } from "../keys/sealer.js";
import { proxyRecogniser } from "./request-log.js";

export const PROXY_REPORT_PATH = "/health/proxy";

/** How a request looked when it arrived. `portico doctor` asks for it through the issuer's URL. */
export interface ProxyReport {
  peer: string;
  peerTrusted: boolean;
  forwardedFor: string;
}

/** The report names addresses of the inner network, so it is only for someone who holds the keys. */
export function proxyReportToken(sealer: Sealer): string {
  return sealer.mac("proxy report", "");
}

export function proxyReport({ socket, headers }: IncomingMessage, { trustedProxies }: Settings): ProxyReport {
  return {
    peer: clientAddressResolver([])(socket.remoteAddress, undefined),
    peerTrusted: proxyRecogniser(trustedProxies)(socket.remoteAddress),
    forwardedFor: String(headers["x-forwarded-for"] ?? ""),
  };
}
