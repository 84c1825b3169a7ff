// A stand-in for a platform that had users, groups and sessions before it met Portico.
import { randomUUID } from "node:crypto";
import type { Request, Response } from "express";

export interface Member {
  id: number;
  login: string;
  fullName: string;
  email: string;
  staff: boolean;
  groups: { id: number; name: string }[];
}

export interface PlatformSession {
  id: string;
  memberId: number;
  loggedInAt: Date;
}

const cologne = { id: 741, name: "Köln" };

export const members: Member[] = [
  { id: 1, login: "staff", fullName: "Sample Staff", email: "staff@example.org", staff: true, groups: [cologne] },
  { id: 2, login: "member", fullName: "Sample Member", email: "member@example.org", staff: false, groups: [] },
];

const sessions = new Map<string, PlatformSession>();

export function sessionOf(request: Request): PlatformSession | undefined {
  return sessions.get(/(?:^|; )platform_session=([^;]+)/.exec(request.headers.cookie ?? "")?.[1] ?? "");
}

export function startSession(response: Response, member: Member): void {
  const id = randomUUID();
  sessions.set(id, { id, memberId: member.id, loggedInAt: new Date() });
  response.cookie("platform_session", id, { httpOnly: true, sameSite: "lax" });
}

export function endSession(request: Request): PlatformSession | undefined {
  const session = sessionOf(request);
  if (session) sessions.delete(session.id);
  return session;
}
