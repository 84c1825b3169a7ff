// One declared type serves requests and responses. Each way gets a parser of its own that only runs forwards,
// because that is what Zod can compile: z.encode() interprets the schema, and walks checked parts twice.
import * as z from "zod";
import { isReadOnly } from "./properties.js";
import { definitionOf, isRefinement, mapChildren, metadataOf, redefine, type Type, wrappedBy } from "./zod-tree.js";

/** `request`: JSON to values. `response`: values to JSON. `value`: values to values, for the refinements' sake. */
type Form = "request" | "response" | "value";

const READ_ONLY = z.null("This property is read-only").optional();

/** The parser of what a client sends. It refuses read-only properties. */
export function requestParser(type: Type): () => Type {
  return compiledOnFirstUse(new Rewriter("request").rewrite(type));
}

/** The parser of what a handler returns. Its output is ready for `JSON.stringify` and has only declared fields. */
export function responseParser(type: Type): () => Type {
  const rewriter = new Rewriter("response");
  const encoder = rewriter.rewrite(type);
  if (!rewriter.skippedRefinements) return compiledOnFirstUse(encoder);
  return compiledOnFirstUse(z.pipe(new Rewriter("value").rewrite(type), encoder));
}

function compiledOnFirstUse(type: Type): () => Type {
  let compiled: Type | undefined;
  return () => {
    compiled ??= z.compile(type);
    return compiled;
  };
}

class Rewriter {
  /** A container's refinement expects its `Date`s as such, so it cannot run on the encoded value. */
  skippedRefinements = false;
  readonly #form: Form;
  readonly #done = new Map<Type, Type>();

  constructor(form: Form) {
    this.#form = form;
  }

  readonly rewrite = (type: Type): Type => {
    const known = this.#done.get(type);
    if (known) return known;
    refuseAsyncRefinements(type);
    refuseWrongWay(type, this.#form);
    const rewritten = this.#rewriteNode(type);
    this.#done.set(type, rewritten);
    // Objects and lazy types defer their children, since a cycle leads back here. Mistakes must still show at start.
    const definition = definitionOf(rewritten);
    if (definition.type === "object") Object.values(definition.shape);
    else wrappedBy(rewritten);
    return rewritten;
  };

  #rewriteNode(type: Type): Type {
    const definition = definitionOf(type);
    const outgoing = this.#form !== "request";
    if (definition.type === "object") return this.#rewriteObject(type, definition);
    if (definition.type === "pipe") return this.#rewritePipe(type, definition);

    const inner = wrappedBy(type);
    if (inner && definition.type === "lazy") {
      return this.#withChecksOf(
        type,
        z.lazy(() => this.rewrite(inner)),
      );
    }
    if (inner && outgoing && definition.type === "catch") return this.#withChecksOf(type, this.rewrite(inner));
    if (outgoing && definition.type === "default") {
      // The default is an application value too, and has to be encoded like one.
      const filled = z.prefault(this.rewrite(definition.innerType), () => definition.defaultValue);
      return this.#withChecksOf(type, filled);
    }
    if (outgoing && definition.type === "prefault") return this.#withChecksOf(type, this.rewrite(definition.innerType));
    if (outgoing && definition.type === "transform") {
      throw new Error("A response cannot go through .transform(), which has no way back. Use z.codec()");
    }
    const children = inner ? { innerType: this.rewrite(inner) } : mapChildren(definition, this.rewrite);
    return children ? redefine(type, { ...children, checks: this.#checksOf(type) }) : type;
  }

  #rewriteObject(type: Type, definition: z.core.$ZodObjectDef): Type {
    const properties = Object.entries(definition.shape);
    const incoming = this.#form === "request";
    const refused = incoming ? properties.filter(([, property]) => isReadOnly(property)).map(([name]) => name) : [];
    const shape = {};
    for (const [name, property] of properties) {
      const get = (): Type => (refused.includes(name) ? READ_ONLY : this.rewrite(property));
      Object.defineProperty(shape, name, { enumerable: true, get });
    }
    const { catchall } = definition;
    const dropsUndeclared = !catchall || (!incoming && definitionOf(catchall).type === "never");
    return redefine(type, {
      shape,
      catchall: dropsUndeclared ? undefined : this.rewrite(catchall),
      checks: [...(refused.length > 0 ? [withoutProperties(refused)] : []), ...this.#checksOf(type)],
    });
  }

  #rewritePipe(type: Type, definition: z.core.$ZodPipeDef): Type {
    const { reverseTransform } = definition;
    if (this.#form === "request") {
      // What leaves a codec is the application's making. Behind any other pipe it is still what the client sent.
      const out = reverseTransform ? definition.out : this.rewrite(definition.out);
      return redefine(type, { in: this.rewrite(definition.in), out });
    }
    if (this.#form === "value" || !reverseTransform) return this.#withChecksOf(type, this.rewrite(definition.out));
    // The application's side is taken as it is: whatever lies within is the codec's to encode.
    const value = new Rewriter("value").rewrite(definition.out);
    const wire = this.rewrite(definition.in);
    return redefine(type, { in: value, out: wire, transform: reverseTransform, checks: this.#checksOf(type) });
  }

  #checksOf(type: Type): z.core.$ZodCheck<never>[] {
    const { checks = [], type: kind } = type._zod.def;
    if (this.#form !== "response") return checks;
    const kept = kind === "array" ? checks.filter((check) => !isRefinement(check)) : [];
    if (kept.length < checks.length) this.skippedRefinements = true;
    return kept;
  }

  #withChecksOf(original: Type, type: Type): Type {
    const checks = this.#checksOf(original);
    return checks.length > 0 ? z.pipe(type, redefine(z.unknown(), { checks })) : type;
  }
}

/** A `null` sent for a read-only property must not reach `{ ...stored, ...body }`. */
function withoutProperties(names: readonly string[]): z.core.$ZodCheck<never> {
  return z.overwrite((value: Record<string, unknown>) => {
    for (const name of names) if (value[name] === null) delete value[name];
    return value;
  });
}

/** The document would promise what the server does not keep. A request's read-only properties never get here. */
function refuseWrongWay(type: Type, form: Form): void {
  const { readOnly, writeOnly } = metadataOf(type);
  if (form === "request" && readOnly === true) {
    throw new Error("readOnly() must wrap a whole property, as in readOnly(z.array(…)). Here a client could set it");
  }
  if (form === "response" && writeOnly === true) {
    throw new Error("A response cannot have a writeOnly property. Leave it out with .omit()");
  }
}

function refuseAsyncRefinements(type: Type): void {
  for (const check of type._zod.def.checks ?? []) {
    if ((check._zod.def as { fn?: object }).fn?.constructor.name === "AsyncFunction") {
      throw new Error("A schema cannot have an async refinement. Do the look-up in the handler");
    }
  }
}
