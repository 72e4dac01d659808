// The phone system's part of call entry. Nothing here changes what the calltaker typed.
import { typedIn } from "./typed.js";

const form = document.getElementById("call");
const take = document.getElementById("take");
const offer = document.getElementById("better-fix");
const { address, latitude, longitude, began_at: began, offered_call: offered } = form.elements;

take.addEventListener("submit", () => {
  const inUse = offered.value || began.value || Object.keys(typedIn(form)).length;
  take.target = inUse ? "_blank" : "_self";
});

if (offer) {
  const latest = () => ({ ...document.getElementById("phone-fix").dataset });
  let used = latest();

  document.addEventListener("console:updated", () => {
    offer.hidden = JSON.stringify(latest()) === JSON.stringify(used);
  });

  offer.querySelector("button").addEventListener("click", () => {
    const fix = latest();
    if (!address.value || address.value === used.address) address.value = fix.address;
    [latitude.value, longitude.value = ""] = fix.point.split(" ");
    for (const name of ["input", "change"]) latitude.dispatchEvent(new Event(name, { bubbles: true }));
    used = fix;
    offer.hidden = true;
  });
}
