// As the README of fastify-type-provider-zod advises.
import Fastify from "fastify";
import { serializerCompiler, validatorCompiler } from "fastify-type-provider-zod";
import { coercedParams, coercedQuery, create, example, find, newExample } from "./examples.mjs";

const app = Fastify().setValidatorCompiler(validatorCompiler).setSerializerCompiler(serializerCompiler);
const response = { 200: example };

app.get("/examples/:exampleId", { schema: { params: coercedParams, querystring: coercedQuery, response } }, (request) =>
  find(request.params.exampleId, request.query),
);
app.post("/examples", { schema: { body: newExample, response } }, (request) => create(request.body));

await app.listen({ host: "127.0.0.1", port: Number(process.env.PORT) });
