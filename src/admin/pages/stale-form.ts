// A form sends all its fields, so an old tab would bring back a removed redirect URI or a member's former address.
import { InputError, type Problem } from "../../config/errors.js";
import { Params } from "../../http/params.js";
import { sha256 } from "../../keys/secrets.js";
import type { FormValues } from "../../web/components/form.js";

function fingerprint(value: FormValues[string]): string {
  return sha256(JSON.stringify(value ?? "")).slice(0, 8);
}

/** The hidden field by which a form remembers the record that it was made from. */
export function basedOn(stored: FormValues): { basedOn: string } {
  const fingerprints = new URLSearchParams();
  for (const [name, value] of Object.entries(stored)) fingerprints.set(name, fingerprint(value));
  return { basedOn: fingerprints.toString() };
}

function changedMeanwhile(field: string, typed: FormValues[string]): Problem {
  const text = typeof typed === "boolean" ? "" : [typed ?? ""].flat().join(", ");
  const message = {
    en: "This was changed since you opened the page, and now shows the new value. Check it and save again.",
    de: "Dies wurde geändert, seit du die Seite geöffnet hast, und zeigt jetzt den neuen Wert. Bitte prüfen und erneut speichern.",
  };
  if (text === "") return { field, message };
  return { field, message: { en: `${message.en} Yours was: ${text}`, de: `${message.de} Bei dir stand: ${text}` } };
}

/** Its `values` are those with which to show the form again. */
export class StaleForm extends InputError {
  constructor(
    problems: readonly Problem[],
    readonly values: FormValues,
  ) {
    super(problems, "conflict");
  }
}

/** Throws if a field has changed in the record since the form was shown, to something other than what was typed. */
export function refuseStale(form: Params, typed: FormValues, stored: FormValues): void {
  const shown = new Params(form.text("basedOn"));
  const changed = Object.keys(typed).filter(
    (name) => shown.has(name) && ![shown.get(name), fingerprint(typed[name])].includes(fingerprint(stored[name])),
  );
  if (changed.length === 0) return;
  throw new StaleForm(
    changed.map((name) => changedMeanwhile(name, typed[name])),
    { ...typed, ...Object.fromEntries(changed.map((name) => [name, stored[name]])) },
  );
}
