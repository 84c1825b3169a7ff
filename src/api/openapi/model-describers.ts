import { definitionOf } from "../models/zod-tree.js";
import {
  type BuiltInDescriber,
  byPriority,
  type DescribedModel,
  type Describers,
  type JsonSchema,
  type ModelDescriber,
} from "./describers.js";

interface SelfDescribing {
  describe?(schema: JsonSchema, model: DescribedModel): void;
}

/** The application's model describers and the built-in ones, in the order in which they are asked. */
export function modelDescribers(
  { models = [], decorate = {}, replace = {} }: Describers,
  contentsOf: (model: DescribedModel) => JsonSchema,
): ModelDescriber[] {
  const describe = (model: DescribedModel, schema: JsonSchema): void => {
    Object.assign(schema, contentsOf(model));
  };
  const builtIn: Record<BuiltInDescriber, ModelDescriber> = {
    selfDescribing: {
      priority: 1000,
      supports: (model) => typeof (model.class as SelfDescribing | undefined)?.describe === "function",
      describe: (model, schema) => (model.class as SelfDescribing).describe?.(schema, model),
    },
    enum: { priority: 100, supports: (model) => model.cases !== undefined, describe },
    object: { priority: 0, supports: isObject, describe },
    fallback: { priority: -1000, supports: () => true, describe },
  };

  const names = Object.keys(builtIn) as BuiltInDescriber[];
  const unknown = Object.keys({ ...decorate, ...replace }).find((name) => !Object.hasOwn(builtIn, name));
  if (unknown) throw new Error(`There is no built-in describer "${unknown}". There are: ${names.join(", ")}`);

  const adjusted = names.map((name): ModelDescriber => {
    const inner = replace[name] ?? builtIn[name];
    const outer = decorate[name]?.(inner) ?? inner;
    return {
      priority: outer.priority ?? inner.priority ?? builtIn[name].priority,
      supports: (model) => outer.supports(model),
      describe: (model, schema) => outer.describe(model, schema),
    };
  });
  return byPriority([...models, ...adjusted]);
}

function isObject({ type }: DescribedModel): boolean {
  const definition = definitionOf(type);
  return (definition.type === "pipe" ? definitionOf(definition.in) : definition).type === "object";
}
