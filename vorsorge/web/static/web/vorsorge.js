// Every page works without this file, apart from what htmx refreshes.
"use strict";

function report(failed) {
  const notice = document.getElementById("request-failed");
  if (notice) notice.hidden = !failed;
}

document.addEventListener("htmx:responseError", () => report(true));
document.addEventListener("htmx:sendError", () => report(true));
document.addEventListener("htmx:afterSwap", () => report(false));

// After the browser has moved the focus to a fragment of the address.
window.addEventListener("pageshow", () => document.querySelector("[aria-invalid=true]")?.focus());
