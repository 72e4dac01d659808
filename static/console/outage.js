// For pages with no live stream. Once a form is touched, it is not sent into an outage and lost.
"use strict";

{
  const POLL_MS = 2000;
  const ANSWER_MS = 5000;
  const banner = Object.assign(document.createElement("p"), { id: "outage", role: "alert" });

  // Workers that are down keep nothing from being saved.
  async function whatIsDown() {
    try {
      const answer = await fetch("/healthz", { signal: AbortSignal.timeout(ANSWER_MS) });
      return (await answer.json()).part === "database" ? "The database" : null;
    } catch {
      return "The server";
    }
  }

  async function watch() {
    if (!document.hidden) {
      const down = await whatIsDown();
      const text = `${down} is not answering. What you typed is kept. Send it when this banner has gone.`;
      if (!down) banner.remove();
      else if (!banner.isConnected || banner.textContent !== text) {
        banner.textContent = text;
        document.body.append(banner);
      }
    }
    setTimeout(watch, POLL_MS);
  }

  document.addEventListener("input", () => setTimeout(watch, POLL_MS / 4), { once: true });
  window.addEventListener("submit", (event) => {
    if (banner.isConnected && event.target.getAttribute("method") === "post") event.preventDefault();
  });
}
