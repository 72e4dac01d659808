// Suggestions from the server under a text field, as an ARIA combobox.
//
//   data-suggest     a URL that answers ?q=TEXT with {options: [{value, label, detail}]}
//   data-take-first  Tab and Enter take the best suggestion; otherwise only one that was walked to
//   data-many        the field holds several words, and the last is completed
//
// Taking a suggestion fires `input`, then `combobox:chosen` with the whole option as its detail.
const element = (tag, properties) => Object.assign(document.createElement(tag), properties);

export function combobox(input) {
  const takeFirst = "takeFirst" in input.dataset;
  const many = "many" in input.dataset;
  const list = element("ul", { id: `${input.id}-options`, className: "options", role: "listbox" });
  list.ariaLabel = "Suggestions";
  const frame = element("div", { className: "combobox" });
  const focused = document.activeElement === input;
  input.replaceWith(frame);
  frame.append(input, list);
  if (focused) input.focus();
  input.removeAttribute("list");
  Object.assign(input, { role: "combobox", ariaAutoComplete: "list" });
  input.setAttribute("aria-controls", list.id);

  let options = [];
  let active = -1;
  let asking = null;

  const typed = () => (many ? input.value.match(/[^\s,]*$/)[0] : input.value);

  function activate(index) {
    active = index;
    [...list.children].forEach((item, i) => (item.ariaSelected = i === index));
    const item = list.children[index];
    if (item) input.setAttribute("aria-activedescendant", item.id);
    else input.removeAttribute("aria-activedescendant");
  }

  function show(found) {
    options = found;
    list.replaceChildren(...found.map(row));
    list.hidden = !found.length;
    input.ariaExpanded = found.length > 0;
    activate(takeFirst && found.length ? 0 : -1);
  }

  function row(option, index) {
    const item = element("li", { id: `${list.id}-${index}`, role: "option" });
    item.append(
      element("b", { textContent: option.value }),
      element("span", { textContent: option.label }),
      element("small", { textContent: option.detail }),
    );
    item.addEventListener("click", () => take(option));
    return item;
  }

  function close() {
    asking?.control.abort();
    asking = null;
    show([]);
  }

  function take(option) {
    const before = input.value.slice(0, input.value.length - typed().length);
    input.value = before + option.value + (many ? " " : "");
    close();
    input.dispatchEvent(new CustomEvent("input", { bubbles: true, detail: option }));
    input.dispatchEvent(new CustomEvent("combobox:chosen", { bubbles: true, detail: option }));
  }

  function ask() {
    asking?.control.abort();
    if (!input.dataset.suggest) return;
    const url = new URL(input.dataset.suggest, location);
    url.searchParams.set("q", typed());
    const mine = (asking = { control: new AbortController(), take: false });
    activate(-1); // What is listed answers older text.
    fetch(url, { signal: mine.control.signal })
      .then((response) => response.json())
      .then((answer) => answer.options)
      .catch(() => []) // With no answer, it is a plain text field.
      .then((found) => {
        if (asking !== mine) return;
        asking = null;
        if (mine.take && found.length) take(found[0]);
        else show(document.activeElement === input ? found : []);
      });
  }

  // True if the key took a suggestion, or will: a quick typist is ahead of the server.
  function accept() {
    if (asking && takeFirst && typed()) return (asking.take = true);
    if (active < 0) return false;
    take(options[active]);
    return true;
  }

  input.addEventListener("input", (event) => {
    if (!(event instanceof CustomEvent)) typed().trim() ? ask() : close();
  });
  input.addEventListener("blur", () => (asking?.take ? show([]) : close()));
  list.addEventListener("mousedown", (event) => event.preventDefault());
  input.addEventListener("keydown", (event) => {
    if (event.isComposing) return;
    const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
    if (event.key === "Tab" && !event.shiftKey) {
      accept();
      // If the page moved on when the suggestion was taken, Tab would skip a field.
      if (document.activeElement !== input) event.preventDefault();
      return;
    }
    if (step && !options.length) ask();
    else if (step) activate((Math.max(active, step > 0 ? -1 : 0) + step + options.length) % options.length);
    else if (event.key === "Escape" && options.length) close();
    else if (event.key !== "Enter" || !accept()) return;
    event.preventDefault();
    event.stopPropagation();
  });
  close();
}
