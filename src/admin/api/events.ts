import type { Activity } from "../../activity/activity.js";
import { type Controller, dateTime, model, notFound, z } from "../../api/index.js";
import { eventCategories } from "../../store/events.js";
import { instant, nameInPath, pageOf, paging, searchText } from "./fields.js";
import { adminController } from "./guard.js";

const category = z.enum(eventCategories);
const text = z.string().nullable();

const Event = model(
  "Event",
  z.object({
    id: z.int(),
    at: instant,
    category,
    action: z.string().meta({ description: "For a refusal, the error code", example: "client.added" }),
    actor: text.describe("Who did it: a user's `sub`, or words such as `command line`"),
    sub: text.describe("The user whom it concerns"),
    clientId: text,
    address: text.describe("The caller's IP address"),
    reference: text.describe("What a refused caller was shown"),
    summary: z.string(),
    cause: text.describe("Why exactly it was refused"),
    mend: text.describe("What to do about it"),
  }),
);

const exactly = searchText.optional();

export function eventRoutes(activity: Activity): Controller {
  return adminController("events", "The activity log: sign-ins, refusals and changes")
    .get(
      "/admin/events",
      {
        operationId: "listEvents",
        summary: "List the entries, newest first",
        query: {
          category: category.optional(),
          action: exactly,
          actor: exactly,
          sub: exactly,
          clientId: exactly,
          address: exactly,
          from: dateTime().optional().describe("At this time or later"),
          until: dateTime().optional().describe("Before this time"),
          after: z
            .string()
            .regex(/^\d{1,15}$/, "Use the `next` of the page before")
            .transform(Number)
            .optional()
            .describe("The `next` of the page before"),
          limit: paging.limit,
        },
        returns: pageOf(Event),
      },
      async ({ query: { from, until, after, limit, ...exact } }) => {
        const filter = { ...exact, from: from?.getTime(), until: until?.getTime(), before: after };
        const found = await activity.list(filter, limit + 1);
        return { items: found.slice(0, limit), next: found.length > limit ? String(found[limit - 1]?.id) : null };
      },
    )
    .get(
      "/admin/events/{reference}",
      {
        operationId: "explainRefusal",
        summary: "Explain a refusal by its reference",
        params: { reference: nameInPath },
        returns: Event,
      },
      async ({ params }) =>
        (await activity.explain(params.reference)) ??
        notFound("No entry has this reference. It may be mistyped, or older than the log"),
    );
}
