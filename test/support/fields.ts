/** An array repeats the name. `undefined` leaves it out, also where there is a default. */
export type Fields = Record<string, string | string[] | undefined>;

export function encode(fields: Fields, defaults = new URLSearchParams()) {
  const params = new URLSearchParams(defaults);
  for (const [name, value] of Object.entries(fields)) {
    params.delete(name);
    for (const one of [value ?? []].flat()) params.append(name, one);
  }
  return params;
}
