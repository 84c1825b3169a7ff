// What every server is set up with.
export const resource = "https://api.example";
export const apiScope = "reports";
export const userScope = "openid profile email";
export const redirectUri = "https://app.example/callback";
export const password = "correct horse battery staple";

export function subOf(index) {
  return `user-${index}`;
}

export function basicAuthorization(id, secret) {
  return `Basic ${Buffer.from(`${id}:${secret}`).toString("base64")}`;
}
