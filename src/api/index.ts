export * as z from "zod";
export { type Api, createApi } from "./api.js";
export {
  type Authentication,
  type Authenticator,
  bearerAuthenticator,
  invalidToken,
  issuerUnavailable,
  noToken,
  type Principal,
  type User,
} from "./authenticator.js";
export { type IntrospectionOptions, introspectionAuthenticator } from "./authenticators/introspection.js";
export { type JwksOptions, jwksAuthenticator } from "./authenticators/jwks.js";
export { type Controller, controller } from "./controller.js";
export type { Call, ControllerOptions, Permission } from "./declaration.js";
export { HttpStatus } from "./http-status.js";
export { classModel, genericModel, model, page } from "./models/model.js";
export { dateTime, notBlank, type ReadOnly, readOnly } from "./models/properties.js";
export type { Received } from "./models/received.js";
export type {
  DescribedModel,
  DescribedProperty,
  DescribedType,
  Describers,
  JsonSchema,
  ModelDescriber,
  PropertyDescriber,
  TypeDescriber,
} from "./openapi/describers.js";
export type { OpenApiDocument } from "./openapi/document.js";
export type { OpenApiOptions } from "./openapi/options.js";
export { writeOpenApi } from "./openapi/write.js";
export type { ApiOptions, FailedCall } from "./options.js";
export {
  ApiError,
  type ApiErrorOptions,
  badRequest,
  conflict,
  forbidden,
  notFound,
  unprocessable,
  type Violation,
} from "./problem.js";
export type { RateLimiter } from "./rate-limit/policies.js";
export type { RateLimitStore } from "./rate-limit/store.js";
export { type Requirement, requirement } from "./requirement.js";
