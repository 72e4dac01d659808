// Change location.
import { addressField } from "./address-field.js";

const form = document.getElementById("location");
addressField(form, document.getElementById("outlook"), { next: form.querySelector("button.primary") });
if (document.activeElement === form.elements.address) form.elements.address.select();
