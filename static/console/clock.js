// Running clocks, on the server's time: a workstation's own clock may be wrong.
const servedAt = Date.parse(document.querySelector("meta[name=server-time]").content);
const [navigation] = performance.getEntriesByType("navigation");
const offset = servedAt - (performance.timeOrigin + navigation.responseStart);

export const now = () => new Date(Date.now() + offset);

export function tick() {
  for (const clock of document.querySelectorAll("[data-since]")) {
    const seconds = Math.max(0, Math.floor((now() - Date.parse(clock.dataset.since)) / 1000));
    const parts = [Math.floor(seconds / 60) % 60, seconds % 60];
    if (seconds >= 3600) parts.unshift(Math.floor(seconds / 3600));
    clock.textContent = parts.map((part) => String(part).padStart(2, "0")).join(":");
  }
}

setInterval(tick, 1000);
document.addEventListener("console:updated", tick);
tick();
