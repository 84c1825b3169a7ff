import { type Document, isNode, LineCounter, parseDocument } from "yaml";
import { InputError, messageOf } from "../../config/errors.js";
import { readTextFile } from "./files.js";

export type Path = (string | number)[];

/** What is wrong with the file, a line for each mistake. */
export class DeclarationError extends Error {}

/** A YAML or JSON file, and the mistakes found in it so far, each with its line. */
export class Source {
  private readonly lines = new LineCounter();
  private readonly document: Document;
  private readonly mistakes: { line: number; text: string }[] = [];

  constructor(readonly file: string) {
    // A pretty error quotes the line, which may hold a secret that does not belong there.
    this.document = parseDocument(readTextFile(file, ""), {
      lineCounter: this.lines,
      prettyErrors: false,
      merge: true,
    });
    for (const { pos, code, message } of [...this.document.errors, ...this.document.warnings].slice(0, 1)) {
      const text = code === "MULTIPLE_DOCS" ? "Use one document in a file" : message;
      this.mistakes.push({ line: this.lines.linePos(pos[0]).line, text });
    }
    this.refuseIfWrong();
  }

  content(): unknown {
    try {
      return this.document.toJS({ maxAliasCount: 10_000 });
    } catch (error) {
      throw new DeclarationError(`${this.file}: ${messageOf(error)}`);
    }
  }

  complain(path: Path, message: string): void {
    const name = path.map((step) => (typeof step === "number" ? `[${step}]` : `.${step}`)).join("");
    this.mistakes.push({ line: this.lineOf(path), text: name ? `${name.slice(1)}: ${message}` : message });
  }

  /** What `check` gives, or undefined once its problems have been noted below `path`. */
  checked<Value>(path: Path, check: () => Value): Value | undefined {
    try {
      return check();
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      for (const { field, message } of error.problems) this.complain(field ? [...path, field] : path, message.en);
      return undefined;
    }
  }

  refuseIfWrong(): void {
    const sorted = this.mistakes.toSorted((one, other) => one.line - other.line);
    if (sorted.length === 0) return;
    throw new DeclarationError(sorted.map(({ line, text }) => `${this.file}:${line}: ${text}`).join("\n"));
  }

  /** For a value that is missing, the line of the entry that lacks it. */
  private lineOf(path: Path): number {
    const node = this.document.getIn(path, true);
    if (isNode(node) && node.range) return this.lines.linePos(node.range[0]).line;
    return path.length > 0 ? this.lineOf(path.slice(0, -1)) : 1;
  }
}
