import ipaddr from "ipaddr.js";

type Address = ipaddr.IPv4 | ipaddr.IPv6;
type Range = [Address, number];

/**
 * Makes the function that tells whose request this is. Anyone can send `X-Forwarded-For`, so it is read from the
 * right, and only for as long as each hop is a trusted proxy.
 */
export function clientAddressResolver(
  trustedProxies: readonly string[],
): (peer: string | undefined, forwardedFor: string | null | undefined) => string {
  const ranges = trustedProxies.map(parseRange);
  const isTrusted = (address: Address): boolean =>
    ranges.some(([network, bits]) => network.kind() === address.kind() && address.match(network, bits));

  return (peer, forwardedFor) => {
    if (!peer) return "unknown";
    if (ranges.length === 0 || !forwardedFor) return normalise(peer);
    let client = parseAddress(peer);
    if (!client) return peer;
    for (const hop of forwardedFor.split(",").reverse()) {
      const previous: Address | undefined = isTrusted(client) ? parseAddress(withoutPort(hop.trim())) : undefined;
      if (!previous) break;
      client = previous;
    }
    return client.toString();
  };
}

/** What a limiter counts by. One IPv6 subscriber has a whole /64 to choose addresses from. */
export function addressBucket(address: string): string {
  const parsed = address.includes(":") ? parseAddress(address) : undefined;
  if (!parsed) return address;
  if (parsed instanceof ipaddr.IPv4) return parsed.toString();
  return `${new ipaddr.IPv6([...parsed.parts.slice(0, 4), 0, 0, 0, 0]).toString()}/64`;
}

/** The socket's address, from a fetch handler's second argument: `{ remoteAddress }` or Hono's `{ incoming }`. */
export function peerAddress(env: unknown): string | undefined {
  const given = env as { remoteAddress?: unknown; incoming?: { socket?: { remoteAddress?: unknown } } } | undefined;
  const address = given?.remoteAddress ?? given?.incoming?.socket?.remoteAddress;
  return typeof address === "string" ? address : undefined;
}

function normalise(address: string): string {
  if (!address.includes(":")) return address;
  if (address.startsWith("::ffff:") && address.includes(".")) return address.slice("::ffff:".length);
  return parseAddress(address)?.toString() ?? address;
}

function parseAddress(text: string): Address | undefined {
  // ipaddr.js alone would also take "1" and "0x7f.1" for IPv4 addresses.
  if (!text.includes(":")) return ipaddr.IPv4.isValidFourPartDecimal(text) ? ipaddr.IPv4.parse(text) : undefined;
  return ipaddr.IPv6.isValid(text) ? ipaddr.process(text) : undefined;
}

/** Some proxies write `192.0.2.1:51234` or `[2001:db8::1]:51234`. */
function withoutPort(hop: string): string {
  return (/^\[([^\]]+)\](?::\d+)?$/.exec(hop) ?? /^([\d.]+):\d+$/.exec(hop))?.[1] ?? hop;
}

function parseRange(entry: string): Range {
  const [, text = "", prefix] = /^([^/]+)(?:\/(\d{1,3}))?$/.exec(entry.trim()) ?? [];
  const network = parseAddress(text);
  const width = network instanceof ipaddr.IPv4 ? 32 : 128;
  // The prefix of an IPv4-mapped range counts the 96 bits that parsing has taken off.
  const mappedBits = width === 32 && text.includes(":") ? 96 : 0;
  const bits = prefix === undefined ? width : Number(prefix) - mappedBits;
  if (!network || bits < 0 || bits > width) {
    throw new Error(`The trusted proxy "${entry}" is neither an IP address nor a CIDR range such as 10.0.0.0/8`);
  }
  return [network, bits];
}
