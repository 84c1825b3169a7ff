const box = document.getElementById("show-password");
const field = box.form.elements.password;

box.closest("[hidden]").hidden = false;
box.addEventListener("change", () => {
  field.type = box.checked ? "text" : "password";
});
// Browsers remember what is sent from a text field, and suggest it later.
box.form.addEventListener("submit", () => {
  box.checked = false;
  field.type = "password";
});
