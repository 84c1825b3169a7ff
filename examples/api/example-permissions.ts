import type { User } from "portico/api";
import type { ExampleGateway } from "./example-gateway.js";

export class ExamplePermissions {
  constructor(private readonly gateway: ExampleGateway) {}

  /** Whether the example exists is the handler's question, so a missing one passes here. */
  async mayRead(user: User | null, exampleId: number): Promise<boolean> {
    const example = await this.gateway.find(exampleId);
    return !example || example.isPublic || example.ownerId === user?.id;
  }
}
