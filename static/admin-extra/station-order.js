// Copies the proposed station order into the zone's form, where it can be edited and saved.
{
  const button = document.querySelector("[data-station-order]");
  const field = document.getElementById("id_station_order");
  button.hidden = !field;
  button.addEventListener("click", () => {
    const was = field.value.trim();
    field.value = button.dataset.stationOrder;
    field.dispatchEvent(new Event("input", { bubbles: true }));
    field.focus();
    if (was !== field.value) {
      const replaced = was ? `It replaces ${was}. ` : "";
      button.nextElementSibling.textContent = `${replaced}Nothing changes until you save.`;
    }
  });
}
