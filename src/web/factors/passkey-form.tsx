import type { Child } from "hono/jsx";
import { Script } from "../components/content.js";
import { type Html, useTexts } from "../components/context.js";
import { Actions, Button, Form, type FormState } from "../components/form.js";
import { factorTexts } from "./texts.js";

interface PasskeyFormProps {
  action: string;
  /** `offer` is `get`, and also offers the passkeys through the autofill of the page's user name field. */
  ceremony: "create" | "get" | "offer";
  options: object;
  label: string;
  state?: FormState;
  children?: Child;
}

/** Hidden until assets/passkey.js finds that the browser can do it. The script puts the answer in `credential`. */
export function PasskeyForm({ action, ceremony, options, label, state, children }: PasskeyFormProps): Html {
  const t = useTexts(factorTexts);
  const button = <Button variant={ceremony === "offer" ? "secondary" : "primary"}>{label}</Button>;
  return (
    <div data-passkey={ceremony} data-options={JSON.stringify(options)}>
      <div hidden>
        <Form id="passkey" action={action} hidden={{ credential: "" }} state={state}>
          <p class="problem" role="alert" data-failed={t.passkeyFailed} data-exists={t.passkeyExists} hidden />
          {children}
          {ceremony === "create" ? <Actions>{button}</Actions> : button}
        </Form>
      </div>
      {ceremony !== "offer" && (
        <p class="muted" data-unsupported>
          {t.passkeyUnsupported}
        </p>
      )}
      <Script name="passkey.js" />
    </div>
  );
}
