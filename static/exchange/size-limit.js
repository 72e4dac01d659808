// The server refuses an oversized file too, but only after the whole of it has been sent.
for (const input of document.querySelectorAll("form[data-megabytes] input[type=file]")) {
  input.addEventListener("change", () => {
    const { megabytes, sheetMegabytes, sheetSuffixes } = input.form.dataset;
    const { name = "", size = 0 } = input.files[0] ?? {};
    const isSheet = sheetSuffixes.split(" ").some((end) => end && name.toLowerCase().endsWith(end));
    const limit = Number(isSheet ? sheetMegabytes : megabytes);
    const tooLarge = size > limit * 1e6;
    input.setCustomValidity(tooLarge ? `The file is larger than the limit of ${limit} MB.` : "");
    if (tooLarge) input.reportValidity();
  });
}
