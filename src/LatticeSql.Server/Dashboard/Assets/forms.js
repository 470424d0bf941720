// Posts forms in the background, one after another, and says what came of each.
import { connect } from "./live.js";

const TOAST_MS = 4000;
const SETTLING_MS = 250;

let sending = Promise.resolve();
let edits = 0;
let selectionTimer = 0;

export function handleForms() {
  toast(sessionStorage.getItem("toast") ?? "");
  sessionStorage.removeItem("toast");

  document.addEventListener("input", (event) => {
    const control = /** @type {HTMLInputElement} */ (event.target);
    markDirty(control);
    if (control.form?.matches("[data-selects]")) control.form.requestSubmit();
  });

  document.addEventListener("submit", (event) => {
    const form = /** @type {HTMLFormElement} */ (event.target);
    if (form.method !== "post" || form.matches("[data-plain]")) return;
    event.preventDefault();
    const question = event.submitter?.dataset.confirm;
    if (form.matches("[aria-busy]") || (question && !confirm(question))) return;

    // A second click must not add a second row, but each tick of a selection counts.
    if (!form.matches("[data-selects]")) form.setAttribute("aria-busy", "true");
    const [data, editsSoFar] = [new FormData(form, event.submitter), edits];
    sending = sending.then(() => post(form, data, editsSoFar));
  });

  document.addEventListener("selectionchange", () => {
    clearTimeout(selectionTimer);
    selectionTimer = setTimeout(sendHighlight, SETTLING_MS);
  });
}

/**
 * What the person has typed is left alone by the pages that are pushed.
 * @param {Element} control
 */
function markDirty(control) {
  control.closest("[data-field]")?.setAttribute("data-dirty", "");
  edits++;
}

function sendHighlight() {
  const [selection, prose] = [getSelection(), document.querySelector("[data-selectable]")];
  const field = prose?.closest("form")?.elements.namedItem("text");
  const text = selection?.toString().trim();
  if (text && field instanceof HTMLInputElement && prose?.contains(selection?.anchorNode ?? null)) {
    field.value = text;
    markDirty(field);
    field.form?.requestSubmit();
  }
}

/**
 * @param {HTMLFormElement} form
 * @param {FormData} data
 * @param {number} editsSoFar
 */
async function post(form, data, editsSoFar) {
  try {
    const response = await fetch(form.getAttribute("action") ?? "", {
      method: "POST",
      headers: { Accept: "application/json" },
      body: new URLSearchParams([...data].map(([name, value]) => [name, String(value)])),
    });
    if (!response.ok) {
      toast(response.status === 401 ? "Load the page again, and sign in." : await response.text(), true);
      return;
    }

    /** @type {{ message: string, location: string | null }} */
    const outcome = await response.json();
    if (outcome.location) {
      sessionStorage.setItem("toast", outcome.message);
      location.assign(outcome.location);
      return;
    }

    toast(outcome.message);
    noteSaved(form, data);
    if (edits === editsSoFar) {
      form.querySelectorAll("[data-dirty]").forEach((field) => field.removeAttribute("data-dirty"));
      connect(true);
    }
  } catch {
    toast("The server does not answer, so this may not have been saved.", true);
  } finally {
    form.removeAttribute("aria-busy");
  }
}

/**
 * The person may have typed on meanwhile, and must not then clash with what they saved themselves.
 * @param {HTMLFormElement} form
 * @param {FormData} data
 */
function noteSaved(form, data) {
  for (const was of form.querySelectorAll("[data-dirty] [name^='was:']")) {
    if (was instanceof HTMLInputElement) was.value = `=${data.get(was.name.replace("was:", "set:"))}`;
  }
}

/**
 * @param {string} message
 * @param {boolean} [isFailure] A failure stays until it is clicked away, or the next message comes.
 */
function toast(message, isFailure = false) {
  if (!message) return;
  const note = document.createElement("p");
  note.className = isFailure ? "toast bad" : "toast";
  note.textContent = message;
  note.addEventListener("click", () => note.remove());
  document.getElementById("toasts")?.replaceChildren(note);
  if (!isFailure) setTimeout(() => note.remove(), TOAST_MS);
}
