// Runs the WebAuthn ceremony of a passkey form, and sends its answer with the form.
const bytes = (text) => Uint8Array.from(atob(text.replaceAll("-", "+").replaceAll("_", "/")), (c) => c.charCodeAt(0));
const text = (buffer) =>
  btoa(String.fromCharCode(...new Uint8Array(buffer)))
    .replaceAll("+", "-")
    .replaceAll("/", "_")
    .replaceAll("=", "");

function publicKeyOptions(json) {
  const options = JSON.parse(json);
  options.challenge = bytes(options.challenge);
  for (const entry of [options.user, ...(options.allowCredentials ?? options.excludeCredentials)]) {
    if (entry) entry.id = bytes(entry.id);
  }
  return options;
}

function answerOf({ id, type, response }) {
  const answer = { transports: response.getTransports?.() };
  for (const name of ["clientDataJSON", "attestationObject", "authenticatorData", "signature", "userHandle"]) {
    if (response[name]) answer[name] = text(response[name]);
  }
  return JSON.stringify({ id, rawId: id, type, response: answer });
}

function prepare(root) {
  const form = root.querySelector("form");
  const problem = form.querySelector("[data-failed]");
  const kind = root.dataset.passkey;
  let underWay;

  async function run(mediation) {
    // A browser allows one ceremony at a time.
    underWay?.abort();
    underWay = new AbortController();
    const request = { publicKey: publicKeyOptions(root.dataset.options), signal: underWay.signal, mediation };
    form.elements.credential.value = answerOf(
      await navigator.credentials[kind === "create" ? "create" : "get"](request),
    );
    form.submit();
  }

  async function offerInAutofill() {
    if (kind !== "offer" || !(await PublicKeyCredential.isConditionalMediationAvailable?.())) return;
    // Nobody asked for this one, so nobody is told when it ends.
    await run("conditional").catch(() => {});
  }

  form.addEventListener("submit", (event) => {
    event.preventDefault();
    problem.hidden = true;
    run().catch(({ name }) => {
      if (name === "AbortError") return;
      problem.hidden = false;
      problem.textContent = name === "InvalidStateError" ? problem.dataset.exists : problem.dataset.failed;
      offerInAutofill();
    });
  });
  root.firstElementChild.hidden = false;
  root.querySelector("[data-unsupported]")?.remove();
  offerInAutofill();
}

if (window.PublicKeyCredential) document.querySelectorAll("[data-passkey]").forEach(prepare);
