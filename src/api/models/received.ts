import type * as z from "zod";
import type { ReadOnly } from "./properties.js";

type Defined<Definition> = { _zod: { def: Definition } };

type IsReadOnly<S> = S extends ReadOnly ? true : S extends Defined<{ innerType: infer I }> ? IsReadOnly<I> : false;

type WithoutAny<T> = 0 extends 1 & T ? unknown : T;

type ReceivedObject<Shape, Value> = {
  [K in keyof Value as K extends keyof Shape
    ? IsReadOnly<Shape[K]> extends true
      ? never
      : K
    : K]: K extends keyof Shape ? Received<Shape[K]> : WithoutAny<Value[K]>;
} & {};

type ReceivedRecord<Item, Value> = { [K in keyof Value]: Received<Item> } & {};

type ReceivedWrapper<Kind, Inner, Value> = Kind extends "optional" | "nullable" | "default" | "prefault"
  ? NonNullable<Received<Inner>> | Extract<Value, null | undefined>
  : WithoutAny<Value>;

/** What a handler gets for a schema: its output, without read-only properties at any depth, and without `any`. */
export type Received<S> = 0 extends 1 & z.output<S>
  ? unknown
  : S extends Defined<{ type: "object"; shape: infer Shape }>
    ? ReceivedObject<Shape, z.output<S>>
    : S extends Defined<{ type: "array"; element: infer Item }>
      ? Received<Item>[]
      : S extends Defined<{ type: "union"; options: readonly (infer Option)[] }>
        ? Received<Option>
        : S extends Defined<{ type: "record"; valueType: infer Item }>
          ? ReceivedRecord<Item, z.output<S>>
          : S extends Defined<{ type: "intersection"; left: infer Left; right: infer Right }>
            ? Received<Left> & Received<Right>
            : S extends Defined<{ type: "tuple"; items: infer Items; rest: null }>
              ? { -readonly [K in keyof Items]: Received<Items[K]> }
              : S extends Defined<{ type: "lazy"; getter: () => infer Inner }>
                ? Received<Inner>
                : S extends Defined<{ type: infer Kind; innerType: infer Inner }>
                  ? ReceivedWrapper<Kind, Inner, z.output<S>>
                  : S extends z.core.$ZodCodec
                    ? z.output<S>
                    : S extends Defined<{ type: "pipe"; out: infer Out }>
                      ? Received<Out>
                      : z.output<S>;
