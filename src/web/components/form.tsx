import { type Child, createContext, useContext } from "hono/jsx";
import { InputError, type Problem } from "../../config/errors.js";
import { catalog } from "../../config/language.js";
import { Notice } from "./content.js";
import { type Html, usePage } from "./context.js";

const texts = catalog({
  en: { mend: "Please correct what is marked below." },
  de: { mend: "Bitte korrigiere, was unten markiert ist." },
});

/** What a form's fields show: a stored record, or what was typed. A list ticks a group or fills a line each. */
export type FormValues = Readonly<Record<string, string | number | boolean | readonly string[] | null | undefined>>;

export interface FormState {
  values?: FormValues;
  problems?: readonly Problem[];
}

/** The state in which to show a form again after a mistake. Any other error is thrown on. */
export function rejected(error: unknown, values: FormValues = {}): FormState {
  if (!(error instanceof InputError)) throw error;
  return { values, problems: error.problems };
}

interface CurrentForm extends Required<FormState> {
  id: string | undefined;
  /** The fields that have shown their own problems. */
  shown: Set<string>;
}

const FormContext = createContext<CurrentForm | undefined>(undefined);

export interface FieldState {
  id: string;
  value: FormValues[string];
  problem: string | undefined;
  /** The first field with a problem takes the focus, so that it is seen and read out. */
  firstProblem: boolean;
}

export function useField(name: string): FieldState {
  const { language } = usePage();
  const form = useContext(FormContext);
  const messages = (form?.problems ?? []).filter(({ field }) => field === name).map(({ message }) => message[language]);
  const firstProblem = messages.length > 0 && form?.shown.size === 0;
  if (messages.length > 0) form?.shown.add(name);
  return {
    id: form?.id ? `${form.id}-${name}` : name,
    value: form?.values[name],
    problem: [...new Set(messages)].join(". ") || undefined,
    firstProblem,
  };
}

function useProblems(): readonly Problem[] {
  return useContext(FormContext)?.problems ?? [];
}

interface FormProps {
  /** A route, without the issuer's path. It may have a query. */
  action: string;
  state?: FormState;
  /** Prefixes the fields' ids, for a page on which two forms have a field of one name. */
  id?: string;
  method?: "get" | "post";
  /** Hidden fields. Those that are undefined are left out. */
  hidden?: Record<string, string | undefined>;
  /** For a form with a file field. */
  upload?: boolean;
  class?: string;
  children?: Child;
}

/** A form with its CSRF field. A problem is shown at its field, or at the top when no field has its name. */
export function Form({ action, state = {}, id, method = "post", ...props }: FormProps): Html {
  const page = usePage();
  const form: CurrentForm = { id, values: state.values ?? {}, problems: state.problems ?? [], shown: new Set() };
  // A provider renders its children at once, so afterwards `shown` is complete.
  const fields = FormContext.Provider({ value: form, children: props.children });
  const unplaced = form.problems.filter(({ field }) => !form.shown.has(field));
  return (
    <form
      id={id}
      method={method}
      action={page.path(action)}
      enctype={props.upload ? "multipart/form-data" : undefined}
      class={props.class ?? "stack"}
    >
      {method === "post" && <input type="hidden" {...page.csrfField()} />}
      <HiddenFields values={props.hidden ?? {}} />
      {form.problems.length > 0 && (
        <Notice tone="error">
          {form.shown.size > 0 && <p>{page.texts(texts).mend}</p>}
          {unplaced.map(({ message }) => (
            <p>{page.texts(message)}</p>
          ))}
        </Notice>
      )}
      {fields}
    </form>
  );
}

export function HiddenFields({ values }: { values: Record<string, string | undefined> }): Html {
  const given = Object.entries(values).filter(([, value]) => value !== undefined);
  return (
    <>
      {given.map(([name, value]) => (
        <input type="hidden" name={name} value={value} />
      ))}
    </>
  );
}

interface ButtonLook {
  variant?: "primary" | "secondary" | "danger";
  small?: boolean;
  /** Read out in place of the text, where a list repeats one button. It should contain the text. */
  label?: string;
  children?: Child;
}

function buttonClass(variant: string, small: boolean | undefined): string {
  return `button ${variant}${small ? " small" : ""}`;
}

/** Submits its form. */
export function Button(props: ButtonLook & { name?: string; value?: string }): Html {
  const { variant = "primary", small, label, name, value, children } = props;
  return (
    <button type="submit" class={buttonClass(variant, small)} name={name} value={value} aria-label={label}>
      {children}
    </button>
  );
}

/** A link to a route that looks like a button. */
export function ButtonLink({ to, variant = "secondary", small, label, children }: ButtonLook & { to: string }): Html {
  return (
    <a class={buttonClass(variant, small)} href={usePage().path(to)} aria-label={label}>
      {children}
    </a>
  );
}

export function HomeButton({ children }: { children?: Child }): Html {
  return (
    <a class="button secondary" href={usePage().home}>
      {children}
    </a>
  );
}

/** A row of buttons. */
export function Actions({ children }: { children?: Child }): Html {
  return <div class="actions">{children}</div>;
}

/** Rarer fields, folded away unless one of them has a problem. */
export function Fold(props: { summary: string; fields?: readonly string[]; open?: boolean; children?: Child }): Html {
  const troubled = useProblems().some(({ field }) => props.fields?.includes(field));
  return (
    <details class="fold" open={props.open || troubled}>
      <summary>{props.summary}</summary>
      <div class="stack">{props.children}</div>
    </details>
  );
}
