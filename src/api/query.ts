import * as z from "zod";
import { requestParser } from "./models/wire.js";
import { definitionOf, layersOf, mayBeAbsent, receivingSide, type Type, wrappedBy } from "./models/zod-tree.js";
import { ApiError } from "./problem.js";
import { percentDecoded } from "./url.js";

/** Turns text into the JSON value that a type expects. Text that is no such value stays text, and the type refuses it. */
type Conversion = (text: string) => unknown;

interface Parameter {
  readonly name: string;
  readonly parser: () => Type;
  readonly convert: Conversion;
  readonly list: boolean;
  readonly optional: boolean;
  /** What the type is given when the parameter is not. */
  readonly absent: null | undefined;
}

const INTEGER = /^(?:0|-?[1-9][0-9]*)$/;
const DECIMAL = /^-?(?:0|[1-9][0-9]*)(?:\.[0-9]+)?(?:[eE][+-]?[0-9]+)?$/;
const BOOLEANS = new Map([
  ...["1", "true", "on", "yes"].map((text) => [text, true] as const),
  ...["0", "false", "off", "no"].map((text) => [text, false] as const),
]);

/** Nullable or defaulted means optional. */
export function isOptionalParameter(type: Type): boolean {
  return mayBeAbsent(type, "request") || layersOf(type).some((layer) => definitionOf(layer).type === "nullable");
}

/** Makes the function that turns a query string (without its `?`) into a route's typed parameters. */
export function queryReader(
  types: Readonly<Record<string, Type>>,
  errorStatus: number,
): (search: string) => Record<string, unknown> {
  const parameters = Object.entries(types).map(([name, type]) => parameterOf(name, type));
  const positions = new Map<string, number>();
  for (const [position, { name }] of parameters.entries()) positions.set(name, position).set(`${name}[]`, position);

  function refuse({ name }: Parameter, reason: string): never {
    throw new ApiError(errorStatus, `The query parameter "${name}" ${reason}`, { extensions: { parameter: name } });
  }

  return (search) => {
    const given: unknown[] = new Array(parameters.length);
    for (let start = 0, end = 0; start < search.length; start = end + 1) {
      end = search.indexOf("&", start);
      if (end < 0) end = search.length;
      const pair = search.slice(start, end);
      const equals = pair.indexOf("=");
      const key = formDecoded(equals < 0 ? pair : pair.slice(0, equals));
      const position = key === undefined ? undefined : positions.get(key);
      if (position === undefined) continue;
      const parameter = parameters[position] as Parameter;
      const text = equals < 0 ? "" : formDecoded(pair.slice(equals + 1));
      if (text === undefined) refuse(parameter, "is not percent-encoded UTF-8");
      if (parameter.list) {
        given[position] ??= [];
        (given[position] as unknown[]).push(parameter.convert(text));
      } else if (given[position] !== undefined || key !== parameter.name) refuse(parameter, "takes a single value");
      else given[position] = parameter.convert(text);
    }

    const query: Record<string, unknown> = {};
    for (let position = 0; position < parameters.length; position++) {
      const parameter = parameters[position] as Parameter;
      if (given[position] === undefined && !parameter.optional) refuse(parameter, "is missing");
      const result = z.safeParse(parameter.parser(), given[position] ?? parameter.absent);
      if (!result.success) refuse(parameter, `is not valid. ${result.error.issues[0]?.message}`);
      if (result.data !== undefined) query[parameter.name] = result.data;
    }
    return query;
  };
}

function formDecoded(text: string): string | undefined {
  return percentDecoded(text.includes("+") ? text.replaceAll("+", " ") : text);
}

function parameterOf(name: string, type: Type): Parameter {
  if (layersOf(type).some((layer) => definitionOf(layer).type === "catch")) {
    throw new Error(`The query parameter "${name}" has .catch(), but an invalid value must not fall back to a default`);
  }
  const definition = definitionOf(coreOf(type));
  return {
    name,
    parser: requestParser(type),
    convert: conversionFor(name, definition.type === "array" ? definition.element : type),
    list: definition.type === "array",
    optional: isOptionalParameter(type),
    absent: mayBeAbsent(type, "request") ? undefined : null,
  };
}

function coreOf(type: Type): Type {
  const definition = definitionOf(type);
  const inner = definition.type === "pipe" ? receivingSide(definition) : wrappedBy(type);
  return inner ? coreOf(inner) : type;
}

function conversionFor(name: string, type: Type): Conversion {
  const core = coreOf(type);
  const definition = definitionOf(core);
  if ("coerce" in definition && definition.coerce) {
    throw new Error(`The query parameter "${name}" uses z.coerce. Declare the plain type: the kit converts strictly`);
  }
  switch (definition.type) {
    case "string":
    case "template_literal":
      return (text) => text;
    case "number": {
      const syntax = (core as z.ZodNumber).format?.includes("int") ? INTEGER : DECIMAL;
      return (text) => (syntax.test(text) ? Number(text) : text);
    }
    case "boolean":
      return (text) => BOOLEANS.get(text.toLowerCase()) ?? text;
    case "enum":
    case "literal": {
      const values = new Map([...(core._zod.values ?? [])].map((value) => [String(value), value]));
      return (text) => values.get(text) ?? text;
    }
    case "union": {
      const options = definition.options.map((option) => ({ option, convert: conversionFor(name, option) }));
      return (text) => options.find(({ option, convert }) => z.validate(option, convert(text)))?.convert(text) ?? text;
    }
    default:
      throw new Error(
        `The query parameter "${name}" has the type "${definition.type}", which a query string cannot carry. ` +
          "Use a string, number, boolean, enum or dateTime(), or an array of these",
      );
  }
}
