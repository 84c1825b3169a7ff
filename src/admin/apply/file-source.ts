import { dirname, resolve } from "node:path";
import { type Document, isNode, LineCounter, parseDocument } from "yaml";
import * as z from "zod";
import type { Environment } from "../../config/environment.js";
import { InputError, messageOf, type Problem } from "../../config/errors.js";
import { readPublicKeys, readTextFile } from "./files.js";
import { type Mapping, type Path, Source } from "./source.js";

const inFile = z.strictObject({ file: z.string() });
const inEnvironment = z.strictObject({ env: z.string().regex(/^[A-Za-z_]\w*$/) });

/** Some of the parser's messages end in the text at fault: a secret that starts with *, ! or |, for one. */
function withoutValue(message: string): string {
  return message.replace(/: .*/s, "");
}

function parse(file: string): { document: Document; lines: LineCounter; content: unknown } {
  const lines = new LineCounter();
  // A pretty error quotes the line, which may hold a secret that does not belong there.
  const document = parseDocument(readTextFile(file, ""), { lineCounter: lines, prettyErrors: false, merge: true });
  const [fault] = [...document.errors, ...document.warnings];
  const refusal = (place: string, text: string): InputError => InputError.at(place, { en: text, de: text });
  if (fault) {
    const text = fault.code === "MULTIPLE_DOCS" ? "Use one document in a file" : withoutValue(fault.message);
    throw refusal(`${file}:${lines.linePos(fault.pos[0]).line}`, text);
  }
  try {
    return { document, lines, content: document.toJS({ maxAliasCount: 10_000 }) };
  } catch (error) {
    throw refusal(file, withoutValue(messageOf(error)));
  }
}

/** A YAML or JSON file. Its mistakes have lines, and its secrets stand elsewhere. */
export class FileSource extends Source {
  private readonly parsed: ReturnType<typeof parse>;

  constructor(
    private readonly file: string,
    private readonly environment: Environment,
  ) {
    const parsed = parse(file);
    super(parsed.content);
    this.parsed = parsed;
  }

  override resolve(client: Mapping): Mapping {
    const keyFile = this.fileIn(client.jwks);
    return {
      ...client,
      ...("secret" in client && { secret: this.secretAt(client.secret) }),
      ...(keyFile && { jwks: readPublicKeys(keyFile) }),
    };
  }

  protected override problems(): Problem[] {
    return this.mistakes
      .map(({ path, problem }) => ({ line: this.lineOf(path), ...problem }))
      .sort((one, other) => one.line - other.line)
      .map(({ line, field, message }) => ({ field: `${this.file}:${line}${field && `: ${field}`}`, message }));
  }

  private fileIn(reference: unknown): string | undefined {
    const { data } = inFile.safeParse(reference);
    return data && resolve(dirname(this.file), data.file);
  }

  private secretAt(reference: unknown): string {
    const file = this.fileIn(reference);
    if (file) return readTextFile(file, "secret").replace(/\r?\n$/, "");
    const name = inEnvironment.safeParse(reference).data?.env;
    if (name === undefined) {
      throw InputError.at("secret", {
        en: "A secret does not belong in this file. Write { env: NAME } or { file: PATH }",
        de: "Ein Secret gehört nicht in diese Datei. Bitte { env: NAME } oder { file: PFAD } schreiben",
      });
    }
    const secret = this.environment[name];
    if (secret) return secret;
    throw InputError.at("secret", { en: `The variable ${name} is not set`, de: `Die Variable ${name} fehlt` });
  }

  /** For a value that is missing, the line of the entry that lacks it. */
  private lineOf(path: Path): number {
    const node = this.parsed.document.getIn(path, true);
    if (isNode(node) && node.range) return this.parsed.lines.linePos(node.range[0]).line;
    return path.length > 0 ? this.lineOf(path.slice(0, -1)) : 1;
  }
}
