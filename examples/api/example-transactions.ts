import type { User } from "portico/api";
import type { ExampleGateway } from "./example-gateway.js";
import type { Example, NewExample } from "./models/example.js";

/** Changes, each as one unit of work. They know nothing of HTTP. */
export class ExampleTransactions {
  constructor(private readonly gateway: ExampleGateway) {}

  create(owner: User, example: NewExample): Promise<Example> {
    return this.gateway.insert({ ...example, ownerId: owner.id, createdAt: new Date() });
  }
}
