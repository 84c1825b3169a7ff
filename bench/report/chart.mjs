import { figure } from "./markdown.mjs";

const [WIDTH, LEFT, PLOT, LINE] = [760, 210, 440, 20];

const STYLE = `
text { font: 12px system-ui, sans-serif; fill: #24292f } .title { font-weight: 600; font-size: 13px }
.paper { fill: #fff } .ours { fill: #2563eb } .other { fill: #a8b1bd } .range { stroke: #24292f }
polyline { fill: none; stroke: #2563eb; stroke-width: 2 } .axis { stroke: #a8b1bd }
@media (prefers-color-scheme: dark) {
  text { fill: #e6edf3 } .paper { fill: #0d1117 } .ours { fill: #60a5fa } .other { fill: #586270 }
  .range { stroke: #e6edf3 } polyline { stroke: #60a5fa }
}`;

function text(x, y, content, attributes = "") {
  return `<text x="${Math.round(x)}" y="${y}" ${attributes}>${content.replaceAll("&", "&amp;").replaceAll("<", "&lt;")}</text>`;
}

function label(y, content) {
  return text(LEFT - 8, y, content, 'text-anchor="end"');
}

/** Bars from zero to the median, with a line from the lowest to the highest round. Each row has its own scale. */
function bars({ title, unit, entries }) {
  const x = (value) => Math.round((value / Math.max(...entries.map(({ max }) => max))) * PLOT);
  const shapes = entries.flatMap(({ name, median, min, max }, index) => {
    const y = (index + 1) * LINE;
    return [
      label(y, name),
      `<rect class="${name.startsWith("Portico") ? "ours" : "other"}" x="${LEFT}" y="${y - 11}" width="${x(median)}" height="14"/>`,
      `<path class="range" d="M${LEFT + x(min)} ${y - 4}H${LEFT + x(max)}"/>`,
      text(LEFT + x(max) + 6, y, figure(median)),
    ];
  });
  const heading = `${title} (${unit === "per second" ? unit : `${unit}, less is better`})`;
  return { heading, shapes, height: entries.length * LINE };
}

function curve(samples, field, heading) {
  const height = 3 * LINE;
  const highest = Math.max(...samples.map((sample) => sample[field]));
  const last = samples.at(-1);
  const y = (value) => Math.round(height + 10 - (value / highest) * height);
  const points = samples.map(
    (sample) => `${Math.round(LEFT + (sample.seconds / last.seconds) * PLOT)},${y(sample[field])}`,
  );
  const shapes = [
    `<path class="axis" fill="none" d="M${LEFT} ${y(highest)}V${y(0)}H${LEFT + PLOT}"/>`,
    `<polyline points="${points.join(" ")}"/>`,
    label(y(highest) + 8, figure(highest)),
    label(y(0), "0"),
  ];
  return { heading: `${heading} (MiB, over ${last.seconds} s)`, shapes, height: height + 10 };
}

export function chartOf({ rows: { soak, ...compared } }) {
  const panels = Object.values(compared).map(bars);
  const samples = soak?.entries[0].samples;
  if (samples)
    panels.push(curve(samples, "residentMiB", "Soak: memory"), curve(samples, "databaseMiB", "Soak: database"));
  let top = 24;
  const groups = panels.map(({ heading, shapes, height }) => {
    const group = [`<g transform="translate(0 ${top})">`, text(12, 0, heading, 'class="title"'), ...shapes, "</g>"];
    top += height + 32;
    return group.join("\n");
  });
  return `<svg xmlns="http://www.w3.org/2000/svg" width="${WIDTH}" height="${top - 16}" viewBox="0 0 ${WIDTH} ${top - 16}" role="img">
<title>Portico beside its peers: medians and ranges</title>
<style>${STYLE}
</style>
<rect class="paper" width="100%" height="100%"/>
${groups.join("\n")}
</svg>
`;
}
