import { handleForms } from "./forms.js";
import { connect } from "./live.js";
import { showTimes } from "./times.js";

connect();
handleForms();
showTimes(document);
setInterval(() => showTimes(document), 30_000);
document.addEventListener("click", onClick);
document.addEventListener("keydown", onKey);

/** @param {MouseEvent} event */
function onClick(event) {
  const target = /** @type {Element} */ (event.target);
  if (target.id === "theme") {
    const root = document.documentElement;
    const isDark = root.dataset.theme
      ? root.dataset.theme === "dark"
      : matchMedia("(prefers-color-scheme: dark)").matches;
    localStorage.setItem("theme", (root.dataset.theme = isDark ? "light" : "dark"));
  } else if (target.id === "menu") {
    target.ariaExpanded = String(target.ariaExpanded !== "true");
  } else if (!target.closest("a, input") && getSelection()?.isCollapsed) {
    const row = target.closest("tr")?.querySelector("[data-row], [type=checkbox]");
    if (row instanceof HTMLElement) row.click();
  }
}

/** @param {KeyboardEvent} event */
function onKey(event) {
  const target = /** @type {HTMLElement} */ (event.target);
  if (event.key === "Enter" && (event.ctrlKey || event.metaKey)) {
    /** @type {HTMLElement | null | undefined} */ (target.closest("form")?.querySelector(".primary"))?.click();
  } else if (event.key === "Escape") {
    document.getElementById("toasts")?.replaceChildren();
    target.blur();
  } else if (!target.matches("input, textarea, select") && !event.ctrlKey && !event.metaKey && !event.altKey) {
    const next = shortcut(event.key, target);
    if (next) event.preventDefault();
    next?.focus();
  }
}

/**
 * @param {string} key
 * @param {HTMLElement} focused
 * @returns {HTMLElement | null | undefined} What the key moves to.
 */
function shortcut(key, focused) {
  if (key === "/") return /** @type {HTMLElement | null} */ (document.querySelector("[type=search]"));
  if (key !== "j" && key !== "k") return null;
  const rows = /** @type {HTMLElement[]} */ ([...document.querySelectorAll("[data-row], .list a, .feed .grow > a")]);
  return rows[Math.max(0, rows.indexOf(focused) + (key === "j" ? 1 : -1))];
}
