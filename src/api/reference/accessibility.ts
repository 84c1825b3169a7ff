/**
 * Runs in the browser, and gives Swagger UI's markup the names and heading levels that it lacks. It sets only
 * attributes, so React's view of the page stays true.
 */
export const ACCESSIBILITY_SCRIPT = `
const parameterName = (field) => field.closest("[data-param-name]").dataset.paramName;
const REPAIRS = [
  [".info .title", "aria-level", "1"],
  [".opblock-tag, .models h4, .modal-ux-header h3, .errors__title", "aria-level", "2"],
  [".opblock h4, .modal-ux-content h4, .scopes h2, .errors-wrapper .error-wrapper h4", "aria-level", "3"],
  [".opblock h5, .modal-ux-content h6", "aria-level", "4"],
  [".info", "role", "banner"],
  [".scheme-container", "aria-label", "Server and sign-in"],
  [".models", "aria-label", "Schemas"],
  [".scheme-container", "role", "region"],
  [".responses-table", "role", null],
  [".modal-ux", "role", "dialog"],
  [".modal-ux", "aria-label", "Available authorizations"],
  [".close-modal", "aria-label", "Close"],
  [".auth-btn-wrapper button", "aria-label", null],
  ["#servers", "aria-label", "Server"],
  [".body-param__text", "aria-label", "Request body"],
  ["[data-param-name] :is(input, select, textarea)", "aria-label", parameterName],
  [".highlight-code pre, .curl-command pre, .request-url pre", "tabindex", "0"],
];

new MutationObserver(() => {
  for (const [selector, name, value] of REPAIRS) {
    for (const element of document.querySelectorAll(selector)) {
      if (value === null) element.removeAttribute(name);
      else element.setAttribute(name, typeof value === "function" ? value(element) : value);
    }
  }
}).observe(document.body, { childList: true, subtree: true });
`;
