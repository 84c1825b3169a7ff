/** Lets a bounded number of events through in each window, and fewer from any one source. */
export class FloodGate {
  private readonly counts = new Map<string, number>();
  private passed = 0;
  private reported = false;
  private windowEnd = 0;

  constructor(private readonly limits: { window: number; perSource: number; inAll: number }) {}

  /** "closing" is the first event of a window that does not pass. */
  pass(source: string, now: number): "open" | "closing" | "closed" {
    if (now >= this.windowEnd) {
      this.counts.clear();
      this.passed = 0;
      this.reported = false;
      this.windowEnd = now + this.limits.window;
    }
    const count = this.counts.get(source) ?? 0;
    if (count < this.limits.perSource && this.passed < this.limits.inAll) {
      this.counts.set(source, count + 1);
      this.passed++;
      return "open";
    }
    if (this.reported) return "closed";
    this.reported = true;
    return "closing";
  }
}
