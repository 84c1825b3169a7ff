import type { Access, AnyDeclaration, Call, ControllerOptions, Method, RateLimit } from "./declaration.js";
import { HttpStatus } from "./http-status.js";
import { anySegment, type Requirement, requirement } from "./requirement.js";

export const MAIN_AREA = "default";

export interface PathParameter {
  readonly name: string;
  readonly requirement: Requirement;
}

/** A declaration with its controller's options and all defaults applied. Serving and describing both start here. */
export interface Route {
  /** As in `GET /examples/{exampleId}`. */
  readonly label: string;
  readonly method: Method;
  readonly path: string;
  readonly segments: readonly (string | PathParameter)[];
  readonly parameters: readonly PathParameter[];
  readonly declaration: AnyDeclaration;
  readonly controller: ControllerOptions;
  readonly areas: readonly string[];
  readonly access: Access;
  readonly scopes: readonly string[];
  readonly refusesMachines: boolean;
  readonly rateLimit: Exclude<RateLimit, string> | undefined;
  readonly permits: readonly NonNullable<ControllerOptions["permit"]>[];
  readonly status: number;
  readonly handler: (call: Call) => unknown;
}

// RFC 6749 §3.3
const SCOPE = /^[\x21\x23-\x5B\x5D-\x7E]+$/;

export function declareRoute(
  controller: ControllerOptions,
  method: Method,
  path: string,
  declaration: AnyDeclaration,
  handler: Route["handler"],
): Route {
  const label = `${method} ${path}`;
  return blaming(label, () => {
    const { access = "required", returns, status = returns ? HttpStatus.Ok : HttpStatus.NoContent } = declaration;
    const scopes =
      access === "public" ? [] : [...new Set([...(controller.scopes ?? []), ...(declaration.scopes ?? [])])];
    const rateLimit = declaration.rateLimit ?? controller.rateLimit;
    const segments = segmentsOf(path, declaration.params ?? {});

    if (!["required", "optional", "public"].includes(access)) throw new Error(`"${access}" is no kind of access`);
    if (access === "public" && declaration.scopes?.length) throw new Error("A public route cannot ask for scopes");
    for (const scope of scopes) if (!SCOPE.test(scope)) throw new Error(`"${scope}" is not a valid scope name`);
    if (method === "GET" && declaration.body) throw new Error("A GET request has no body");
    if (!Number.isInteger(status) || status < 200 || status > 299) throw new Error("`status` must be from 200 to 299");
    if (returns && (status === 204 || status === 205)) throw new Error(`A ${status} response cannot have \`returns\``);

    return {
      label,
      method,
      path,
      segments,
      parameters: segments.filter((segment) => typeof segment !== "string"),
      declaration,
      controller,
      areas: [declaration.area ?? controller.area ?? MAIN_AREA].flat(),
      access,
      scopes,
      refusesMachines: access !== "public" && method !== "GET" && declaration.machinesMayWrite !== true,
      rateLimit: typeof rateLimit === "string" ? { name: rateLimit } : rateLimit,
      permits: [controller.permit, declaration.permit].filter((permit) => permit !== undefined),
      status,
      handler,
    };
  });
}

/** Puts the place in front of the message of a mistake found at start. */
export function blaming<T>(place: string, work: () => T): T {
  try {
    return work();
  } catch (cause) {
    throw new Error(`${place}: ${cause instanceof Error ? cause.message : cause}`, { cause });
  }
}

function segmentsOf(path: string, requirements: NonNullable<AnyDeclaration["params"]>): Route["segments"] {
  if (!path.startsWith("/")) throw new Error("A path starts with a slash");
  const names = new Set<string>();
  const texts = path === "/" ? [] : path.slice(1).split("/");
  const segments = texts.map((text, index) => {
    if (/^[\w.~@-]+$/.test(text)) return text;
    const name = /^\{([A-Za-z]\w*)\}$/.exec(text)?.[1];
    if (!name)
      throw new Error(`The segment "${text}" must be either a whole {parameter} or made of A-Z a-z 0-9 _ . ~ @ -`);
    if (names.has(name)) throw new Error(`The parameter {${name}} appears twice`);
    names.add(name);
    const given = Object.hasOwn(requirements, name) ? requirements[name] : anySegment;
    const rule = given instanceof RegExp ? requirement.pattern(given) : given;
    if (typeof rule?.match !== "function") throw new Error(`{${name}} takes a \`requirement\` or a regular expression`);
    if (rule.catchAll && index < texts.length - 1) throw new Error(`The catch-all {${name}} must come last`);
    return { name, requirement: rule };
  });
  const stray = Object.keys(requirements).find((name) => !names.has(name));
  if (stray) throw new Error(`The path has no parameter {${stray}}`);
  return segments;
}
