// Counts the alerts that are out of sight. One that is cut off counts, since it cannot be read.
const SLACK_PX = 1;
const sizes = new ResizeObserver(count);

function count() {
  const list = document.querySelector("[data-alerts]");
  if (!list) return;
  const frame = list.getBoundingClientRect();
  const rows = [...list.querySelectorAll(".alert")].map((row) => row.getBoundingClientRect());
  const cutAbove = (row) => row.top < frame.top - SLACK_PX;
  const cutBelow = (row) => row.bottom > frame.bottom + SLACK_PX && !cutAbove(row);
  const counts = { above: rows.filter(cutAbove).length, below: rows.filter(cutBelow).length };
  const words = Object.entries(counts).flatMap(([where, n]) => (n ? `${n} more ${where}` : []));
  const label = document.getElementById("out-of-sight");
  label.textContent = words.join(", ");
  label.hidden = !words.length;
}

// An update may bring a new list, and always blanks the count.
function follow() {
  sizes.disconnect();
  for (const each of document.querySelectorAll("[data-alerts], [data-alerts] .alert")) sizes.observe(each);
  count();
}

document.addEventListener("scroll", ({ target }) => target.matches?.("[data-alerts]") && count(), true);
document.addEventListener("console:updated", ({ detail }) => detail.some((id) => id.endsWith("alerts")) && follow());
follow();
