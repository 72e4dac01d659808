// Reads what has been typed into a form, and puts it back: {name: [values]}.
const UNTYPED = new Set(["hidden", "password", "file", "submit", "button", "reset"]);
const isTick = (field) => field.type === "checkbox" || field.type === "radio";

const fieldsOf = (form) =>
  [...form.querySelectorAll("input[name], select[name], textarea[name]")].filter(({ type }) => !UNTYPED.has(type));

function valuesOf(field) {
  if (field.options) return [...field.selectedOptions].map((option) => option.value);
  return isTick(field) && !field.checked ? [] : [field.value];
}

function isChanged(field) {
  if (isTick(field)) return field.checked !== field.defaultChecked;
  if (!field.options) return field.value !== field.defaultValue;
  const options = [...field.options];
  if (field.multiple) return options.some((option) => option.selected !== option.defaultSelected);
  return field.selectedIndex !== Math.max(0, options.findIndex((option) => option.defaultSelected));
}

// Fields left alone are left out, so that they follow the incident. `also` names others to read.
export function typedIn(form, also = []) {
  const fields = fieldsOf(form);
  const names = new Set([...also, ...fields.filter(isChanged).map(({ name }) => name)]);
  return Object.fromEntries([...names].map((name) => [name, fields.filter((f) => f.name === name).flatMap(valuesOf)]));
}

function fill(field, values) {
  if (isTick(field)) field.checked = values.includes(field.value);
  else if (!field.options) field.value = values[0] ?? "";
  else for (const option of field.options) option.selected = values.includes(option.value);
}

// True if anything changed. Custom events tell the page's scripts, and open no suggestions.
export function putBack(form, typed) {
  const changed = fieldsOf(form).filter((field) => {
    const before = JSON.stringify(valuesOf(field));
    if (Object.hasOwn(typed, field.name)) fill(field, typed[field.name]);
    return before !== JSON.stringify(valuesOf(field));
  });
  for (const field of changed) {
    field.closest("details")?.setAttribute("open", "");
    for (const name of ["input", "change"]) field.dispatchEvent(new CustomEvent(name, { bubbles: true }));
  }
  return changed.length > 0;
}
