import type { Child } from "hono/jsx";
import type { JSX } from "hono/jsx/jsx-runtime";
import { catalog } from "../../config/language.js";
import { type Html, useTexts } from "./context.js";
import { type FieldState, useField } from "./form.js";

const texts = catalog({ en: { optional: "optional" }, de: { optional: "optional" } });

interface Labelled {
  name: string;
  label: string;
  hint?: Child;
  /** Says so beside the label. */
  optional?: boolean;
}

export interface Choice {
  value: string;
  label: string;
  hint?: Child;
}

function describedBy({ id, problem }: FieldState, hint: Child): string | undefined {
  return [problem && `${id}-problem`, hint && `${id}-hint`].filter(Boolean).join(" ") || undefined;
}

function controlAttributes(field: FieldState, name: string, hint: Child): Record<string, string | true | undefined> {
  return {
    id: field.id,
    name,
    "aria-describedby": describedBy(field, hint),
    "aria-invalid": field.problem ? "true" : undefined,
    ...(field.firstProblem && { autofocus: true }),
  };
}

function Notes({ field: { id, problem }, hint }: { field: FieldState; hint: Child }): Html {
  return (
    <>
      {problem && (
        <p class="problem" id={`${id}-problem`}>
          {problem}
        </p>
      )}
      {hint && (
        <p class="hint" id={`${id}-hint`}>
          {hint}
        </p>
      )}
    </>
  );
}

function Frame(props: Omit<Labelled, "name"> & { field: FieldState; children?: Child }): Html {
  const t = useTexts(texts);
  return (
    <div class="field">
      <label for={props.field.id}>
        {props.label}
        {props.optional && <span class="optional"> ({t.optional})</span>}
      </label>
      {props.children}
      <Notes field={props.field} hint={props.hint} />
    </div>
  );
}

type FieldProps = Labelled & JSX.IntrinsicElements["input"] & { look?: "mono" | "code" };

/** One line of input. Further attributes (`type`, `autocomplete`, `required`) go to the `<input>`. */
export function Field({ name, label, hint, optional, look, ...attributes }: FieldProps): Html {
  const field = useField(name);
  // A password is never sent back to the browser.
  const kept = attributes.type === "password" || attributes.type === "file" ? undefined : field.value?.toString();
  return (
    <Frame field={field} label={label} hint={hint} optional={optional}>
      <input
        class={look ? `control ${look}` : "control"}
        type="text"
        value={kept}
        {...(look && { autocapitalize: "none", spellcheck: false })}
        {...attributes}
        {...controlAttributes(field, name, hint)}
      />
    </Frame>
  );
}

const MOST_ROWS = 14;

/** Several lines of addresses, keys or the like. */
export function TextArea({ name, label, hint, optional, rows = 3 }: Labelled & { rows?: number }): Html {
  const field = useField(name);
  const text = Array.isArray(field.value) ? field.value.join("\n") : String(field.value ?? "");
  const height = Math.min(Math.max(rows, text.split("\n").length + 1), MOST_ROWS);
  return (
    <Frame field={field} label={label} hint={hint} optional={optional}>
      <textarea class="control mono" rows={height} spellcheck={false} {...controlAttributes(field, name, hint)}>
        {text}
      </textarea>
    </Frame>
  );
}

export function Select({ name, label, hint, optional, choices }: Labelled & { choices: readonly Choice[] }): Html {
  const field = useField(name);
  return (
    <Frame field={field} label={label} hint={hint} optional={optional}>
      <select class="control" {...controlAttributes(field, name, hint)}>
        {choices.map((choice) => (
          <option value={choice.value} selected={choice.value === String(field.value)}>
            {choice.label}
          </option>
        ))}
      </select>
    </Frame>
  );
}

/** Sends `name=on` when ticked, and nothing otherwise. */
export function Checkbox({ name, label, hint }: Omit<Labelled, "optional">): Html {
  const field = useField(name);
  return (
    <div class="choice">
      <input type="checkbox" value="on" checked={Boolean(field.value)} {...controlAttributes(field, name, hint)} />
      <label for={field.id}>{label}</label>
      <Notes field={field} hint={hint} />
    </div>
  );
}

interface ChoicesProps extends Omit<Labelled, "optional"> {
  type: "radio" | "checkbox";
  choices: readonly Choice[];
}

/** Radio buttons, or checkboxes that share a name. */
export function Choices({ type, name, label, hint, choices }: ChoicesProps): Html {
  const field = useField(name);
  const chosen = Array.isArray(field.value) ? field.value : [String(field.value)];
  return (
    <fieldset class="choices" aria-describedby={describedBy(field, hint)}>
      <legend>{label}</legend>
      <div class="grid">
        {choices.map((choice, index) => (
          <div class="choice">
            <input
              type={type}
              id={`${field.id}-${index}`}
              name={name}
              value={choice.value}
              checked={chosen.includes(choice.value)}
              autofocus={field.firstProblem && index === 0}
              aria-describedby={choice.hint ? `${field.id}-${index}-hint` : undefined}
            />
            <label for={`${field.id}-${index}`}>{choice.label}</label>
            {choice.hint && (
              <p class="hint" id={`${field.id}-${index}-hint`}>
                {choice.hint}
              </p>
            )}
          </div>
        ))}
      </div>
      <Notes field={field} hint={hint} />
    </fieldset>
  );
}
