import type { Example } from "./models/example.js";
import type { Status } from "./models/status.js";

export interface ExampleSearch {
  /** Whose private examples are included. */
  viewerId: string | undefined;
  status: Status[];
  offset: number;
  limit: number;
}

/** The one place that knows how examples are stored. Here that is memory; in your API, SQL. */
export class ExampleGateway {
  private readonly rows = new Map<number, Example>();

  async find(id: number): Promise<Example | undefined> {
    return this.rows.get(id);
  }

  async search({ viewerId, status, offset, limit }: ExampleSearch): Promise<{ items: Example[]; total: number }> {
    const found = [...this.rows.values()]
      .filter((row) => row.isPublic || row.ownerId === viewerId)
      .filter((row) => status.length === 0 || status.includes(row.status));
    return { items: found.slice(offset, offset + limit), total: found.length };
  }

  async insert(values: Omit<Example, "id">): Promise<Example> {
    const row = { ...values, id: this.rows.size + 1 };
    this.rows.set(row.id, row);
    return row;
  }
}
