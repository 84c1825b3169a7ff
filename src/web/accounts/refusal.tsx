import { catalog, type Text } from "../../config/language.js";
import { Notice } from "../components/content.js";
import { type Html, usePage } from "../components/context.js";

const texts = catalog({ en: { reference: "Reference" }, de: { reference: "Referenz" } });

export interface Refusal {
  message: Text;
  /** Leads an administrator to the cause, which the message must not give away. */
  reference: string;
}

export function RefusalNotice({ message, reference }: Refusal): Html {
  const page = usePage();
  return (
    <Notice tone="error">
      <p>{page.texts(message)}</p>
      <p class="small">
        {page.texts(texts).reference}: <code class="reference">{reference}</code>
      </p>
    </Notice>
  );
}
