/** Interpolates between the two nearest values. Of no values it is NaN. */
export function quantile(values, share) {
  const sorted = Float64Array.from(values).sort();
  const position = (sorted.length - 1) * share;
  const [below, above] = [sorted[Math.floor(position)], sorted[Math.ceil(position)]];
  return below + (above - below) * (position % 1);
}

export function median(values) {
  return quantile(values, 0.5);
}

export function sum(values) {
  return values.reduce((total, value) => total + value, 0);
}

export function rounded(value) {
  return Number(value.toPrecision(4));
}

export function summary(values) {
  const rounds = values.map(rounded);
  return { median: rounded(median(values)), min: Math.min(...rounds), max: Math.max(...rounds), rounds };
}
