import type { Transporter } from "nodemailer";
import { SECOND } from "../config/clock.js";
import { isLoopbackHost } from "../config/loopback.js";

/** Options in the URL's query win over these defaults. */
export async function openTransport(smtpUrl: string): Promise<Transporter> {
  const url = new URL(smtpUrl);
  const onLoopback = isLoopbackHost(url.hostname);
  const defaults = {
    dnsTimeout: 5 * SECOND,
    connectionTimeout: 10 * SECOND,
    greetingTimeout: 10 * SECOND,
    socketTimeout: 15 * SECOND,
    // Whoever reads a reset mail on its way has the account. A local relay seldom has a certificate for "localhost".
    [onLoopback ? "ignoreTLS" : "requireTLS"]: true,
  };
  for (const [name, value] of Object.entries(defaults)) {
    const chosen = name.endsWith("TLS") ? ["ignoreTLS", "requireTLS"] : [name];
    if (!chosen.some((option) => url.searchParams.has(option))) url.searchParams.set(name, String(value));
  }
  return (await import("nodemailer")).createTransport(url.href);
}

/** RFC 3463's codes for a wrong destination. Other refusals may be the operator's to mend, and the mail waits for that. */
export function isUnknownRecipient(error: unknown): boolean {
  const { command, response = "" } = error as { command?: string; response?: string };
  return command === "RCPT TO" && /^5\d\d[ -]5\.1\.[1236]\b/.test(response);
}
