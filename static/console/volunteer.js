// Sounds once for each call that the volunteer has yet to answer.
import { onEveryUpdate, tone } from "./terminal.js";

const sounded = new Set();

onEveryUpdate(() => {
  for (const { dataset } of document.querySelectorAll(".unanswered[data-callout]")) {
    if (!sounded.has(dataset.callout) && tone([880, 660, 880, 660], 0.3)) sounded.add(dataset.callout);
  }
});
