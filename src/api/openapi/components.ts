import type { NamedType } from "../models/model.js";
import type { Direction } from "../models/zod-tree.js";
import type { JsonSchema } from "./describers.js";

const PREFIX = "#/components/schemas/";
/** Marks a reference to a request form until it is known whether that needs a name of its own. */
const REQUEST_MARK = "@request";
const REQUEST_SUFFIX = "Input";

/** The models of one document. A model whose two forms are both used and differ is `Name` and `NameInput`. */
export class Components {
  readonly #owners: Map<string, NamedType>;
  readonly #forms: Record<Direction, Map<string, JsonSchema>> = { request: new Map(), response: new Map() };

  /** `owners` is shared by the documents of one API, so that a name means one thing in all of them. */
  constructor(owners: Map<string, NamedType>) {
    this.#owners = owners;
  }

  reference(model: NamedType, direction: Direction, describe: () => JsonSchema): string {
    const { name } = model;
    if ((this.#owners.get(name) ?? model) !== model) {
      throw new Error(`Two different models are named "${name}". Rename one, or define it once and import it`);
    }
    this.#owners.set(name, model);
    const forms = this.#forms[direction];
    if (!forms.has(name)) {
      // The place is taken first, because a recursive model refers to itself while it is being described.
      forms.set(name, {});
      forms.set(name, describe());
    }
    return PREFIX + name + (direction === "request" ? REQUEST_MARK : "");
  }

  /** Gives the paths with their final references, and the models that they lead to, in order of name. */
  finish<Paths>(paths: Paths): { paths: Paths; schemas: Record<string, JsonSchema> } {
    const split = this.#splitModels();
    const all = new Map(this.#forms.response);
    for (const [name, schema] of this.#forms.request) {
      if (split.has(name) && this.#owners.has(name + REQUEST_SUFFIX)) {
        throw new Error(
          `The model "${name}${REQUEST_SUFFIX}" has the name of the request form of "${name}". Rename it`,
        );
      }
      all.set(split.has(name) ? name + REQUEST_SUFFIX : name, schema);
    }

    const used = new Set<string>();
    const resolvedPaths = resolve(paths, split, used);
    const schemas: [string, JsonSchema][] = [];
    // The set grows while it is walked, until it holds everything reachable.
    for (const name of used) {
      const schema = all.get(name);
      if (!schema) throw new Error(`A describer refers to the unknown model "${name}". Get references from schemaOf()`);
      schemas.push([name, resolve(schema, split, used)]);
    }
    return { paths: resolvedPaths, schemas: Object.fromEntries(schemas.sort(([a], [b]) => (a < b ? -1 : 1))) };
  }

  /** A model that holds a split model is split too, so this repeats until nothing changes. */
  #splitModels(): Set<string> {
    const split = new Set<string>();
    for (let before = -1; before < split.size; ) {
      before = split.size;
      for (const [name, request] of this.#forms.request) {
        const response = this.#forms.response.get(name);
        if (response && JSON.stringify(resolve(request, split)) !== JSON.stringify(response)) split.add(name);
      }
    }
    return split;
  }
}

/** A copy as plain JSON, with final references. Their names are added to `used`. */
function resolve<T>(value: T, split: ReadonlySet<string>, used?: Set<string>): T {
  const text = JSON.stringify(value, (_key, member: unknown) => {
    if (typeof member !== "string" || !member.startsWith(PREFIX)) return member;
    const model = member.slice(PREFIX.length).replace(REQUEST_MARK, "");
    const name = member.endsWith(REQUEST_MARK) && split.has(model) ? model + REQUEST_SUFFIX : model;
    used?.add(name);
    return PREFIX + name;
  });
  return JSON.parse(text) as T;
}
