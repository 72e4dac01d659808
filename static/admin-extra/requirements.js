// Reads requirements back in plain words as they are typed. The server checks them again on save.
"use strict";

document.addEventListener("DOMContentLoaded", () => {
  const PAUSE_MS = 150;
  const field = document.querySelector("textarea[data-read-back]");
  if (!field) return;

  const panel = document.createElement("div");
  panel.className = "read-back";
  panel.setAttribute("role", "status");
  field.after(panel);

  async function ask(question) {
    const parameters = { ...question, draft: field.form.elements.in_draft?.value ?? "" };
    try {
      const response = await fetch(`${field.dataset.readBack}?${new URLSearchParams(parameters)}`);
      return await response.json();
    } catch {
      return { error: "This could not be checked just now. It is checked when you save." };
    }
  }

  function show({ error, words, warning }) {
    panel.classList.toggle("fault", Boolean(error));
    field.setAttribute("aria-invalid", Boolean(error));
    const lines = (error ? [error] : words).map((textContent) =>
      Object.assign(document.createElement("p"), { textContent }),
    );
    if (warning) {
      lines.push(Object.assign(document.createElement("p"), { textContent: warning, className: "caution" }));
    }
    panel.replaceChildren(...lines);
  }

  async function readBack() {
    const text = field.value;
    const ifBlank = !text.trim() && field.dataset.ifBlank;
    const answer = ifBlank ? { words: [ifBlank] } : await ask({ text });
    if (text === field.value) show(answer); // else a later answer is on its way
  }

  let pause;
  field.addEventListener("input", () => {
    document.getElementById(`${field.id}_error`)?.remove();
    clearTimeout(pause);
    pause = setTimeout(readBack, PAUSE_MS);
  });
  if (field.getAttribute("aria-invalid") !== "true") readBack();

  // On a plan, picking a response type fills in what it sends.
  const picker = document.getElementById("id_response_type");
  picker?.addEventListener("change", async () => {
    const [picked, typed] = [picker.value, field.value];
    const link = document.getElementById("shared-type");
    link.textContent = "";
    if (!picked) return;
    const answer = await ask({ response_type: picked });
    if (picked !== picker.value) return;
    if (answer.link) Object.assign(link, { href: answer.link.url, textContent: answer.link.text });
    if (typed === field.value) {
      field.value = field.form.elements.prefilled.value = answer.requirements ?? "";
      field.dispatchEvent(new Event("input", { bubbles: true }));
    }
  });
});
