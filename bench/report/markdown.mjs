import { median } from "../load/statistics.mjs";

export function figure(value) {
  if (!Number.isFinite(value)) return "";
  return value.toLocaleString("en", { maximumFractionDigits: value < 100 ? 1 : 0 });
}

function table(header, alignments, lines) {
  return [header, alignments, ...lines].map((cells) => `| ${cells.join(" | ")} |`).join("\n");
}

function verdictText({ field, ratio, atLeast, atMost, met }) {
  const bound = atLeast === undefined ? `≤ ${atMost}×` : `≥ ${atLeast}×`;
  // Three places, so that a narrow miss does not read as the bound itself.
  const measured = field === "median" ? "" : `memory ${ratio.toFixed(2)}×, `;
  const narrowly = !met && Math.abs(ratio - (atLeast ?? atMost)) < 0.005 ? ` (${ratio.toFixed(3)}×)` : "";
  return `${measured}${bound}: ${met ? "met" : `**missed**${narrowly}`}`;
}

function linesOf({ title, unit, entries, verdicts }) {
  const suffix = unit === "per second" ? "/s" : ` ${unit}`;
  return entries.map((entry, index) => [
    index === 0 ? title : "",
    entry.failed > 0 ? `${entry.name} (**${entry.failed} wrong answers**)` : entry.name,
    figure(entry.median) + suffix,
    `${figure(entry.min)}–${figure(entry.max)}`,
    figure(entry.p99Ms),
    [entry.cpuMicros, entry.generatorCpuMicros].filter(Number.isFinite).map(figure).join(" + "),
    index === 0 ? "" : `${(entries[0].median / entry.median).toFixed(2)}×`,
    verdicts
      .filter(({ to }) => to === entry.name)
      .map(verdictText)
      .join("; "),
  ]);
}

export function resultTable(rows) {
  const header = ["Work", "Server", "Median", "Range", "p99, ms", "CPU, µs", "Ratio", "Target"];
  return table(header, ["---", "---", "--:", "--:", "--:", "--:", "--:", "---"], rows.flatMap(linesOf));
}

/** In five equal periods, the medians of their samples. */
function soakTable(samples) {
  const length = samples.length / 5;
  const lines = [0, 1, 2, 3, 4].map((period) => {
    const part = samples.slice(period * length, (period + 1) * length);
    const medians = ["perSecond", "residentMiB", "heapMiB", "databaseMiB"].map((name) =>
      median(part.map((sample) => sample[name])),
    );
    return [`${figure(part.at(-1).seconds)} s`, ...medians.map(figure)];
  });
  const header = ["Soak, period up to", "Requests/s", "Resident, MiB", "Heap, MiB", "Database and log, MiB"];
  return table(
    header,
    header.map(() => "--:"),
    lines,
  );
}

export function markdownOf({ machine, method, rows }) {
  const { cpu, cores, memoryGiB, system, node, peers } = machine;
  const dates = [...new Set(Object.values(rows).map(({ date }) => date))].join(" and ");
  const versions = Object.entries(peers).map(([name, version]) => `\`${name}\` ${version}`);
  const { soak, ...compared } = rows;
  const setting = [
    `Measured on ${dates}: ${cores} cores (${cpu}), ${memoryGiB} GiB, ${system}, Node ${node}.`,
    `Peers: ${versions.join(", ")}.`,
    `Warm-up ${method.warmUpSeconds} s, then ${method.rounds} × ${method.roundSeconds} s on ${method.connections} connections.`,
  ];
  const tables = [resultTable(Object.values(compared))];
  if (soak) tables.push(soakTable(soak.entries[0].samples));
  return `${[setting.join("\n"), ...tables].join("\n\n")}\n`;
}
