import { sections } from "./frame.js";

// A record's pages all end in a verb, so that no identifier, not even "new", can hide another page.

export function clientPath(identifier: string, page = "edit"): string {
  return `${sections.clients}/${encodeURIComponent(identifier)}/${page}`;
}

export function userPath(sub: string, page = "edit"): string {
  return `${sections.users}/${encodeURIComponent(sub)}/${page}`;
}

export function regionPath(id: number, page = "edit"): string {
  return `${sections.regions}/${id}/${page}`;
}
