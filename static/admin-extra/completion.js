// Completes capabilities and call signs in the requirements field.
"use strict";

document.addEventListener("DOMContentLoaded", async () => {
  const MOST = 8;
  const field = document.querySelector("textarea[data-names]");
  if (!field) return;
  const draft = field.form.elements.in_draft?.value ?? "";
  const { names } = await fetch(`${field.dataset.names}?draft=${draft}`)
    .then((response) => response.json())
    .catch(() => ({ names: [] }));

  const element = (tag, properties) => Object.assign(document.createElement(tag), properties);
  const list = element("ul", { id: "completions", role: "listbox", ariaLabel: "Completions", hidden: true });
  const anchor = element("div", { className: "completions" });
  anchor.append(list);
  field.after(anchor);
  field.setAttribute("aria-autocomplete", "list");
  field.setAttribute("aria-controls", list.id);
  let offered = [];
  let active = 0;
  let start = 0;

  // The exact code first, then codes that start so, then names with a word that does.
  function matching(word) {
    const tests = [
      ({ code }) => code === word,
      ({ code }) => code.startsWith(word),
      ({ name }) => ` ${name.toUpperCase()}`.includes(` ${word}`),
    ];
    return [...new Set(tests.flatMap((test) => names.filter(test)))].slice(0, MOST);
  }

  function suggest() {
    const before = field.value.slice(0, field.selectionStart);
    let word = before.match(/[^\s,;|+()[\]]*$/)[0].toUpperCase();
    if (!matching(word).length) word = word.replace(/^\d+/, ""); // "3en" starts with a count
    const inRange = /\b(within|staffed)\b((?!\b(else|closer) )[^,;()[\]\n])*$/i.test(before) || /\b(else|if|plus|closer)$/i.test(before);
    const found = /^\d*$/.test(word) || inRange ? [] : matching(word);
    start = before.length - word.length;
    offer(found.length === 1 && found[0].code === word ? [] : found);
  }

  function offer(found, index = 0) {
    [offered, active] = [found, index];
    const options = found.map(({ code, name }, i) => {
      const option = element("li", { id: `completion-${i}`, role: "option", ariaSelected: i === index });
      option.append(element("code", { textContent: code }), element("span", { textContent: name }));
      option.addEventListener("mousedown", (event) => {
        event.preventDefault(); // keeps the focus in the field
        accept(code);
      });
      return option;
    });
    list.replaceChildren(...options);
    list.hidden = !found.length;
    if (found.length) field.setAttribute("aria-activedescendant", options[index].id);
    else field.removeAttribute("aria-activedescendant");
  }

  function accept(code) {
    const rest = field.value.slice(field.selectionStart).match(/^[^\s,;|()]*/)[0];
    const gap = /\d$/.test(field.value.slice(0, start)) ? " " : "";
    field.setRangeText(gap + code, start, field.selectionStart + rest.length, "end");
    field.dispatchEvent(new Event("input", { bubbles: true }));
  }

  field.addEventListener("input", (event) => (event.isTrusted ? suggest() : offer([])));
  for (const type of ["blur", "click"]) field.addEventListener(type, () => offer([]));
  field.addEventListener("keydown", (event) => {
    if (!offered.length || event.isComposing) return;
    const step = { ArrowDown: 1, ArrowUp: offered.length - 1 }[event.key];
    if (step !== undefined) offer(offered, (active + step) % offered.length);
    else if (event.key === "Enter" || (event.key === "Tab" && !event.shiftKey)) accept(offered[active].code);
    else if (event.key === "Escape") offer([]);
    else return offer([]); // typing opens it again; moving the caret does not
    event.preventDefault();
  });
});
