// Reads the markup that Portico's pages produce: quoted attributes and closed tags. Chromium covers the rest.

const entities = { amp: "&", lt: "<", gt: ">", quot: '"', nbsp: " " };

function decode(text: string) {
  return text.replace(/&(?:#(\d+)|(amp|lt|gt|quot|nbsp));/g, (_, code, name) =>
    code ? String.fromCodePoint(Number(code)) : entities[name],
  );
}

/** What a reader sees, on one line. */
export function textOf(html: string) {
  const visible = html.replace(/<(head|script|style|svg)\b.*?<\/\1>/gs, " ");
  const inline = visible.replace(/<\/?(a|b|bdi|code|em|span|strong|time)\b[^>]*>/g, "");
  return decode(inline.replace(/<[^>]*>/g, " "))
    .replace(/\s+/g, " ")
    .trim();
}

export interface Element {
  tag: string;
  attributes: Record<string, string | undefined>;
  inner: string;
}

/** The elements with one of these tag names, in document order. They must not nest in their own kind. */
export function elements(html: string, ...tags: string[]): Element[] {
  return [...html.matchAll(new RegExp(`<(${tags.join("|")})(\\s[^>]*)?>`, "g"))].map((match) => {
    const [opening, tag, source = ""] = match;
    const pairs = [...source.matchAll(/([\w-]+)(?:="([^"]*)")?/g)].map(([, name, value]) => [
      name,
      decode(value ?? ""),
    ]);
    const start = match.index + opening.length;
    const end = html.indexOf(`</${tag}>`, start);
    return { tag, attributes: Object.fromEntries(pairs), inner: end < 0 ? "" : html.slice(start, end) };
  });
}

export interface Form {
  action: string;
  method: string;
  /** What a browser would send if nothing were typed. */
  values: URLSearchParams;
  /** Every control's name, unticked boxes and buttons included. */
  names: string[];
  buttons: Element[];
  text: string;
}

function valuesOf({ tag, attributes, inner }: Element): string[] {
  if (tag === "textarea") return [decode(inner)];
  if (tag === "select") {
    const options = elements(inner, "option");
    const selected = options.filter((option) => "selected" in option.attributes);
    const sent = selected.length > 0 || "multiple" in attributes ? selected : options.slice(0, 1);
    return sent.map((option) => option.attributes.value ?? textOf(option.inner));
  }
  if (tag === "button" || attributes.type === "submit" || attributes.type === "file") return [];
  if (attributes.type !== "checkbox" && attributes.type !== "radio") return [attributes.value ?? ""];
  return "checked" in attributes ? [attributes.value ?? "on"] : [];
}

export function formsOf(html: string, base: string): Form[] {
  return elements(html, "form").map(({ attributes, inner }) => {
    const controls = elements(inner, "input", "textarea", "select", "button").filter(
      (control) => control.attributes.name && !("disabled" in control.attributes),
    );
    return {
      action: new URL(attributes.action ?? "", base).href,
      method: (attributes.method ?? "get").toUpperCase(),
      values: new URLSearchParams(
        controls.flatMap((control) => valuesOf(control).map((value) => [control.attributes.name, value])),
      ),
      names: controls.map((control) => control.attributes.name),
      buttons: elements(inner, "button"),
      text: textOf(inner),
    };
  });
}
