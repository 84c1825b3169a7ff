// As its README advises. It does not check responses at run time, so it does less than the other two.
import { serve } from "@hono/node-server";
import { createRoute, OpenAPIHono } from "@hono/zod-openapi";
import { coercedParams, coercedQuery, create, example, find, newExample } from "./examples.mjs";

const json = (schema) => ({ "application/json": { schema } });
const responses = { 200: { description: "OK", content: json(example) } };

const app = new OpenAPIHono()
  .openapi(
    createRoute({
      method: "get",
      path: "/examples/{exampleId}",
      request: { params: coercedParams, query: coercedQuery },
      responses,
    }),
    (c) => c.json(find(c.req.valid("param").exampleId, c.req.valid("query")), 200),
  )
  .openapi(
    createRoute({
      method: "post",
      path: "/examples",
      request: { body: { required: true, content: json(newExample) } },
      responses,
    }),
    (c) => c.json(create(c.req.valid("json")), 200),
  );

serve({ fetch: app.fetch, hostname: "127.0.0.1", port: Number(process.env.PORT) });
