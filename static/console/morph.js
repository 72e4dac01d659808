// Makes an element like a newer one in place, so that focus, typing and ticks survive.
// Only attributes are set: a browser ignores `value` and `checked` once its user has changed them.
const USERS_OWN = new Set(["open", "tabindex"]);
const MEANING = ["name", "formaction", "action", "href"];

// A control never turns into one that does something else under a finger or the focus.
function identity(node) {
  if (!(node instanceof Element)) return node.nodeName;
  const chosen = node.matches("button, option, [type=checkbox], [type=radio]") ? ["value"] : [];
  const meaning = [...MEANING, ...chosen].map((name) => node.getAttribute(name));
  return JSON.stringify([node.nodeName, node.getAttribute("id") ?? meaning]);
}

export function morph(old, next) {
  if (old.isEqualNode(next)) return;
  if (!(old instanceof Element)) return void (old.nodeValue = next.nodeValue);
  if (next.hasAttribute("data-same")) return; // A row that the server did not send again.
  for (const name of old.getAttributeNames()) {
    if (!next.hasAttribute(name) && !USERS_OWN.has(name)) old.removeAttribute(name);
  }
  for (const { name, value } of next.attributes) {
    if (old.getAttribute(name) !== value && !USERS_OWN.has(name)) old.setAttribute(name, value);
  }
  morphChildren(old, next);
}

function morphChildren(parent, next) {
  const spare = new Map();
  for (const child of parent.childNodes) {
    const key = identity(child);
    if (!spare.has(key)) spare.set(key, []);
    spare.get(key).push(child);
  }
  const wanted = [...next.childNodes].map((child) => {
    const kept = spare.get(identity(child))?.shift();
    if (kept) morph(kept, child);
    return kept ?? child;
  });
  for (const child of [...spare.values()].flat()) child.remove();

  // Moving a node takes its focus away, so the others move around the one that has it.
  let place = parent.firstChild;
  for (const child of wanted) {
    if (child === place || child.contains(document.activeElement)) place = child.nextSibling;
    else parent.insertBefore(child, place);
  }
}
