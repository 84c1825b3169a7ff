import { unprintable } from "../config/input.js";

export const syntaxes = ["apache", "ini", "javascript", "json", "php", "shell", "toml"] as const;
export type Syntax = (typeof syntaxes)[number];

const backslashed = (value: string): string => value.replace(/["\\]/g, "\\$&");

/**
 * How a value is written between the quotes that the template puts round it: single ones in PHP and the shell, three
 * double ones in an INI file, otherwise one double. Undefined if the syntax has no way to say it.
 */
const escapes: Record<Syntax, (value: string) => string | undefined> = {
  // Apache expands ${NAME} even in quotes, and mod_auth_openidc runs a secret that starts with "exec:".
  apache: (value) => (/\$\{|^exec:/.test(value) ? undefined : backslashed(value)),
  // Grafana expands ${NAME} and $__file{path}, and its INI reader expands %(name)s. Nothing escapes a quote.
  ini: (value) => (/"|\$\w*\{|%\(/.test(value) ? undefined : value),
  // The code may be pasted into a <script> element.
  javascript: (value) => backslashed(value).replaceAll("<", "\\u003c"),
  json: backslashed,
  php: (value) => value.replace(/['\\]/g, "\\$&"),
  shell: (value) => value.replaceAll("'", "'\\''"),
  toml: backslashed,
};

export function escaped(syntax: Syntax, value: string): string | undefined {
  return unprintable.test(value) ? undefined : escapes[syntax](value);
}

/** Replaces each `{{name}}`, in one pass: a value is never read as a template itself. */
export function fill<Values extends object>(
  template: string,
  values: Values,
  write: (value: Values[keyof Values], name: string) => string = String,
): string {
  return template.replace(/\{\{(\w+)\}\}/g, (_, name: string) => {
    if (!Object.hasOwn(values, name)) throw new Error(`A preset uses the unknown value {{${name}}}`);
    return write(values[name as keyof Values], name);
  });
}
