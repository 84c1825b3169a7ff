import { readFileSync } from "node:fs";

export const guides = new URL("../../docs/apps/", import.meta.url);

export function guide(name: string) {
  return readFileSync(new URL(`${name}.md`, guides), "utf8");
}

/** The code blocks in this language, in the page's order. */
export function codeBlocks(page: string, language: string) {
  return [...page.matchAll(/^```(\w*)\n(.*?)\n```$/gms)]
    .filter((block) => block[1] === language)
    .map(([, , code]) => code);
}
