// The log sheet grows: typing in a table's last row adds another under it.
function grow(table) {
  const setting = (name) => table.closest("form").elements[`${table.dataset.rows}-${name}`];
  const [body] = table.tBodies;
  const inUse = [...body.lastElementChild.querySelectorAll("input")].some((field) => field.value);
  if (inUse && body.rows.length < Number(setting("MAX_NUM_FORMS").value)) {
    const blank = table.querySelector("template").innerHTML;
    body.insertAdjacentHTML("beforeend", blank.replaceAll("__prefix__", body.rows.length));
  }
  setting("TOTAL_FORMS").value = body.rows.length;
}

for (const table of document.querySelectorAll("[data-rows]")) {
  table.addEventListener("input", () => grow(table));
  grow(table);
}
