import { dateTime, model, notBlank, type Received, readOnly, z } from "portico/api";
import { MoneyModel } from "./money.js";
import { Status, StatusModel } from "./status.js";

const Person = model("Person", z.object({ name: notBlank(z.string().max(100)).meta({ example: "Ada" }) }));

export const Example = model(
  "Example",
  z.object({
    id: readOnly(z.int().min(1)),
    name: notBlank(z.string().min(3).max(100)).meta({ example: "Bread rescue" }),
    description: z.string().max(2000).default("").meta({ example: "Collects unsold bread from bakeries" }),
    isPublic: z.boolean().default(false).meta({ description: "Shown to everyone" }),
    status: StatusModel.default(Status.PENDING),
    budget: MoneyModel.nullish(),
    regionId: z.int().nonnegative().nullish(),
    helpers: z.array(Person).max(20).default([]),
    ownerId: readOnly(z.string()),
    createdAt: readOnly(dateTime()),
  }),
);

export type Example = z.output<typeof Example>;
export type NewExample = Received<typeof Example>;
