// The server refuses an oversized file too, but only after the whole of it has been sent.
for (const input of document.querySelectorAll("input[data-max-bytes]")) {
  input.addEventListener("change", () => {
    const limit = Number(input.dataset.maxBytes);
    const tooLarge = input.files[0]?.size > limit;
    input.setCustomValidity(tooLarge ? `The file is larger than the limit of ${limit / 1e6} MB.` : "");
    if (tooLarge) input.reportValidity();
  });
}
