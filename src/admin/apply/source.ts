import { InputError, type Problem } from "../../config/errors.js";

export type Path = (string | number)[];
export type Mapping = Record<string, unknown>;

/** A document that says what there should be, and the mistakes found in it so far. */
export class Source {
  protected readonly mistakes: { path: Path; problem: Problem }[] = [];

  constructor(readonly content: unknown) {}

  /** A client's entry, with the values that it refers to filled in. */
  resolve(client: Mapping): Mapping {
    return client;
  }

  complain(path: Path, en: string, de = en): void {
    const steps = path.map((step) => (typeof step === "number" ? `[${step}]` : `.${step}`));
    this.mistakes.push({ path, problem: { field: steps.join("").slice(1), message: { en, de } } });
  }

  /** What `check` gives, or undefined once its problems have been noted below `path`. */
  checked<Value>(path: Path, check: () => Value): Value | undefined {
    try {
      return check();
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      for (const { field, message } of error.problems) {
        this.complain(field ? [...path, field] : path, message.en, message.de);
      }
      return undefined;
    }
  }

  refuseIfWrong(): void {
    if (this.mistakes.length > 0) throw new InputError(this.problems());
  }

  protected problems(): Problem[] {
    return this.mistakes.map(({ problem }) => problem);
  }
}
