// The server pushes the page whenever it differs from the version that this one has, also after a reconnect.
import { morphChildren } from "./morph.js";
import { showTimes } from "./times.js";

const FIRST_PAUSE_MS = 200;
const LONGEST_PAUSE_MS = 3000;

const app = /** @type {HTMLElement} */ (document.getElementById("app"));
/** @type {WebSocket | undefined} */
let socket;
let pause = FIRST_PAUSE_MS;

/** @param {boolean} [isForced] Whether to get the page even if it has not changed. */
export function connect(isForced = false) {
  if (!app.dataset.version) return;

  const url = new URL("/live", location.href.replace(/^http/, "ws"));
  url.searchParams.set("page", location.pathname + location.search);
  url.searchParams.set("seen", isForced ? "" : app.dataset.version);

  socket?.close();
  const own = (socket = new WebSocket(url));
  own.addEventListener("open", () => {
    pause = FIRST_PAUSE_MS;
    showState("live", "Live");
  });
  own.addEventListener("message", (event) => own === socket && show(String(event.data)));
  own.addEventListener("close", () => {
    if (own !== socket) return;
    showState("away", "Reconnecting");
    setTimeout(() => own === socket && connect(isForced), pause);
    pause = Math.min(pause * 2, LONGEST_PAUSE_MS);
  });
}

/** @param {string} message The version, a line end, and the page. */
function show(message) {
  const version = message.slice(0, message.indexOf("\n"));
  if (version.split("-")[0] !== app.dataset.version?.split("-")[0]) {
    // The styles and scripts are new too.
    location.reload();
    return;
  }

  const newer = document.createElement("template");
  newer.innerHTML = message.slice(version.length + 1);
  showTimes(newer.content);
  morphChildren(app, newer.content);
  app.dataset.version = version;
}

/**
 * @param {string} state
 * @param {string} words
 */
function showState(state, words) {
  const label = /** @type {HTMLElement} */ (document.getElementById("connection"));
  label.className = state;
  label.textContent = words;
}
