import { Ajv2020 } from "ajv/dist/2020.js";
import addFormats from "ajv-formats";
import { expect } from "vitest";

/** What Ajv makes of an OpenAPI document, knowing nothing of the code behind it. */
export function published(document) {
  const options = { strict: false, validateSchema: false, code: { optimize: false } };
  const ajv = addFormats(new Ajv2020(options)).addSchema(document, "api");
  function validatorAt(...steps) {
    const { schema } = steps.reduce((node, step) => node[step], document.paths);
    // Compiling is slow, and most answers share a few models.
    if (schema.$ref && Object.keys(schema).length === 1) return ajv.getSchema(`api${schema.$ref}`);
    const pointer = steps.map((step) => encodeURIComponent(String(step).replaceAll("/", "~1"))).join("/");
    return ajv.getSchema(`api#/paths/${pointer}/schema`);
  }
  return {
    accepts: (method, path, body) => validatorAt(path, method, "requestBody", "content", "application/json")(body),
    expectToFit(method, path, { status, headers, body }) {
      const listed = document.paths[path][method].responses[status];
      expect(listed, `${method} ${path} lists ${status}`).toBeDefined();
      if (!listed.content) return expect(body).toBeUndefined();
      const fits = validatorAt(path, method, "responses", status, "content", headers.get("content-type"));
      expect(fits(body) || fits.errors, `${method} ${path} ${status}`).toBe(true);
    },
  };
}
