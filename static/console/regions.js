// Keeps a page's live regions current, and says so when it cannot. See docs/developer/live.md.
import { mindingAim } from "./aim.js";
import { Feed, SILENCE_MS } from "./feed.js";
import { morph } from "./morph.js";

const POLL_MS = 2000;
const ANSWER_MS = 3000;
const stale = document.getElementById("stale");
const address = () => location.pathname + location.search;

let watched;
let streaming = false;
let heardAt = Date.now();
let asking = false;

const show = (html) => mindingAim(() => redraw(html));

function redraw(html) {
  const parsed = Object.assign(document.createElement("template"), { innerHTML: html });
  const changed = [];
  for (const next of [...parsed.content.children]) {
    const region = document.getElementById(next.id);
    if (!region || region.dataset.digest === next.dataset.digest) continue;
    // It leaves out the rows of a drawing that this page does not show. A new stream sends them.
    if (next.dataset.base && next.dataset.base !== region.dataset.digest) {
      watch();
      break;
    }
    morph(region, next);
    htmx.process(region);
    changed.push(region.id);
  }
  if (changed.length) document.dispatchEvent(new CustomEvent("console:updated", { detail: changed }));
}

// `why` is "unreachable" or "signed-out", or null for a page that is current.
function setStale(why) {
  if (!why && stale.hidden) return;
  mindingAim(() => {
    stale.hidden = !why;
    for (const part of stale.querySelectorAll("[data-why]")) part.hidden = part.dataset.why !== why;
  });
  document.documentElement.toggleAttribute("data-stale", Boolean(why));
  if (!why) document.dispatchEvent(new Event("console:current"));
  if (why === "signed-out") document.dispatchEvent(new Event("console:signed-out"));
}

function hear({ html, lost }) {
  if (watched !== address()) return void watch();
  heardAt = Date.now();
  if (lost || html === null) {
    streaming = false;
    return void askForNews();
  }
  if (html !== undefined) {
    streaming = true;
    show(html);
  }
  if (streaming) setStale(null);
}

// Without a stream, the page asks for itself.
export async function askForNews() {
  if (streaming || asking) return;
  asking = true;
  const seen = [...document.querySelectorAll("[data-digest]")].map((each) => each.dataset.digest);
  try {
    const response = await fetch(address(), {
      headers: { "Console-Seen": seen.join(" ") },
      redirect: "manual",
      signal: AbortSignal.timeout(ANSWER_MS),
    });
    const html = await response.text();
    if (streaming) return; // The stream is back, and may have brought something newer.
    const ours = response.headers.get("Console-Part") === "regions";
    if (ours) show(html);
    setStale(ours ? null : response.type === "opaqueredirect" ? "signed-out" : "unreachable");
  } catch {
    if (!streaming) setStale("unreachable");
  } finally {
    asking = false;
  }
}

function throughWorker() {
  const { port } = new SharedWorker(new URL("feed-worker.js", import.meta.url), { type: "module" });
  port.onmessage = ({ data }) => {
    port.postMessage({});
    hear(data);
  };
  return (page) => port.postMessage({ address: page });
}

// With no shared worker only the tab in use holds a stream, so tabs cannot use up the connections.
function alone() {
  const feed = new Feed(hear);
  for (const name of ["focus", "blur"]) window.addEventListener(name, () => watch());
  return (page) => feed.watch(page && document.hasFocus() ? [page] : []);
}

const subscribe = window.SharedWorker ? throughWorker() : alone();

function watch() {
  streaming = false;
  heardAt = Date.now();
  subscribe((watched = address()));
}

setInterval(() => {
  if (Date.now() - heardAt > SILENCE_MS + POLL_MS) watch();
  askForNews();
}, POLL_MS);

window.addEventListener("pagehide", () => subscribe(null));
window.addEventListener("pageshow", ({ persisted }) => persisted && watch());
window.addEventListener("offline", watch);
window.addEventListener("online", watch);
watch();
