/** For each target: the first entry's ratio to another, and whether it is within the bound. */
export function verdictsOf(entries, targets) {
  const [ours, second] = entries;
  return targets.map(({ to = second.name, field = "median", atLeast, atMost }) => {
    const ratio = ours[field] / entries.find(({ name }) => name === to)[field];
    const met = atLeast === undefined ? ratio <= atMost : ratio >= atLeast;
    return { to, field, ratio, atLeast, atMost, met };
  });
}
