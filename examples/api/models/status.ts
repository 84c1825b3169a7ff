import { model, z } from "portico/api";

export enum Status {
  ACTIVE = "active",
  INACTIVE = "inactive",
  PENDING = "pending",
}

export const StatusModel = model("Status", z.enum(Status));
