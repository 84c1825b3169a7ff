import type { ModelDescriber } from "portico/api";

/** Decorates the enum describer with the cases' names, which client generators use for their constants. */
export function withCaseNames(inner: ModelDescriber): ModelDescriber {
  return {
    supports: (model) => inner.supports(model),
    describe(model, schema) {
      inner.describe(model, schema);
      schema["x-enum-varnames"] = Object.keys(model.cases ?? {});
    },
  };
}
