// A copy button is hidden until this script can make it work.
for (const button of document.querySelectorAll("button[data-copied]")) {
  const value = button.parentElement.firstElementChild;
  const status = button.querySelector("[aria-live]");
  const label = status.textContent;
  button.hidden = false;
  button.addEventListener("click", async () => {
    try {
      await navigator.clipboard.writeText(value.textContent);
      status.textContent = button.dataset.copied;
      setTimeout(() => {
        status.textContent = label;
      }, 2000);
    } catch {
      // The browser withholds the clipboard: leave the value selected for the keyboard.
      getSelection().selectAllChildren(value);
    }
  });
}
