import type { Regions } from "../../../accounts/regions.js";
import type { Actor } from "../../../activity/activity.js";
import type { Params } from "../../../http/params.js";
import { type Html, useTexts } from "../../../web/components/context.js";
import { Button, Form } from "../../../web/components/form.js";
import { regionTexts } from "./texts.js";

interface MembershipButtonsProps {
  action: string;
  hidden: Record<string, string>;
  /** Tells the rows' buttons apart for screen readers. */
  of: string;
  ambassador: boolean;
}

export function MembershipButtons({ action, hidden, of, ambassador }: MembershipButtonsProps): Html {
  const t = useTexts(regionTexts);
  const roles = { ...(ambassador ? { member: t.dismiss } : { ambassador: t.appoint }), none: t.leave };
  return (
    <Form action={action} hidden={{ ...hidden, membersOnly: "1" }} class="actions">
      {Object.entries(roles).map(([role, text]) => (
        <Button name="role" value={role} variant="secondary" small label={`${text}: ${of}`}>
          {text}
        </Button>
      ))}
    </Form>
  );
}

/** Gives the user the form's `role`: ambassador, none, or else member. */
export async function changeMembership(
  regions: Regions,
  actor: Actor,
  { id, sub }: { id: number; sub: string },
  form: Params,
): Promise<void> {
  const role = form.get("role");
  if (role === "none") return regions.leave(actor, id, sub);
  // A button in an old tab must not bring back someone who has been taken out since.
  await regions.join(actor, id, sub, role === "ambassador", { membersOnly: form.has("membersOnly") });
}
