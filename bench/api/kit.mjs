import { serve } from "@hono/node-server";
import { controller, createApi, requirement, z } from "../../dist/api/index.js";
import { create, example, find, newExample } from "./examples.mjs";

const examples = controller()
  .get(
    "/examples/{exampleId}",
    {
      access: "public",
      params: { exampleId: requirement.positiveInt },
      query: { language: z.string().optional(), version: z.int().min(0).default(1) },
      returns: example,
    },
    ({ params, query }) => find(params.exampleId, query),
  )
  .post("/examples", { access: "public", body: newExample, returns: example }, ({ body }) => create(body));

serve({ fetch: createApi({ controllers: [examples] }).fetch, hostname: "127.0.0.1", port: Number(process.env.PORT) });
