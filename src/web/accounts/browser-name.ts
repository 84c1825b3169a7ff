// Each also claims to be some of those after it, so the order matters.
const browsers = { Edge: /Edg/, Opera: /OPR\//, Firefox: /Firefox|FxiOS/, Chrome: /Chrom|CriOS/, Safari: /Safari/ };
const systems = {
  Android: /Android/,
  iPhone: /iPhone/,
  iPad: /iPad/,
  ChromeOS: /CrOS/,
  Windows: /Windows/,
  macOS: /Mac OS X/,
  Linux: /Linux/,
};

/** "Firefox, Linux": enough to tell one's own browsers apart. */
export function browserName(userAgent: string): string | undefined {
  const found = [browsers, systems].map((names) => Object.entries(names).find(([, mark]) => mark.test(userAgent))?.[0]);
  return found.filter(Boolean).join(", ") || undefined;
}
