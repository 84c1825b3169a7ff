import { approve, logIn } from "../support/chromium.js";

/** Opens a reference page. `origins` and `errors` go on collecting what its tabs ask for and complain of. */
export async function openReference(page, url) {
  const [origins, errors] = [new Set(), []];
  const context = page.context();
  context.on("request", (request) => origins.add(new URL(request.url()).origin));
  context.on("console", (message) => message.type() === "error" && errors.push(message.text()));
  context.on("weberror", (failure) => errors.push(failure.error().message));
  await page.goto(url);
  await page.waitForSelector(".opblock");
  return { origins, errors };
}

export async function signIn(page, user) {
  await page.click(".scheme-container .authorize");
  const [popup] = await Promise.all([page.context().waitForEvent("page"), page.click(".modal-btn.authorize")]);
  await logIn(popup, user);
  // The tab closes itself, and may do so before the click is reported.
  await Promise.all([
    page.getByRole("button", { name: "Logout" }).waitFor(),
    approve(popup).catch((error) => popup.isClosed() || Promise.reject(error)),
  ]);
  await page.click(".btn-done");
}

/** Presses "Try it out" and "Execute", and gives the answer that the page shows. */
export async function execute(page, operationId, parameters = {}) {
  const operation = page.locator(`.opblock[id$="-${operationId}"]`);
  await operation.locator(".opblock-summary-control").click();
  await operation.locator(".try-out__btn").click();
  for (const [name, value] of Object.entries(parameters)) {
    await operation.locator(`[data-param-name=${name}] input`).fill(value);
  }
  await operation.locator(".execute").click();
  const answer = operation.locator(".live-responses-table .response");
  return {
    status: Number(await answer.locator(".response-col_status").innerText()),
    body: JSON.parse(await answer.locator(".highlight-code pre").innerText()),
  };
}
