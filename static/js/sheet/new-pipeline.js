import { applyKind } from "./dom.js";

const form = document.getElementById("new-pipeline");
applyKind(form);
form.elements.kind.addEventListener("change", () => applyKind(form));
(form.querySelector(".field:has(.error) [name]") ?? form.querySelector("[name=name]")).focus();
