import { classModel, type JsonSchema, z } from "portico/api";

export class Money {
  constructor(
    readonly cents: number,
    readonly currency: string,
  ) {}

  static parse(text: string): Money {
    const [amount = "", currency = ""] = text.split(" ");
    return new Money(Number(amount.replace(".", "")), currency);
  }

  /** A class that has this method describes itself in the document, with no registration. */
  static describe(schema: JsonSchema): void {
    schema.type = "string";
    schema.example = "12.34 EUR";
    schema.description = "An amount with two decimals, a space, and a currency code";
  }

  toString(): string {
    return `${(this.cents / 100).toFixed(2)} ${this.currency}`;
  }
}

export const MoneyModel = classModel(Money, {
  wire: z.string().regex(/^\d{1,12}\.\d\d [A-Z]{3}$/, 'Write an amount as in "12.34 EUR"'),
  decode: Money.parse,
  encode: String,
});
