const form = document.getElementById("new-pipeline");

/** Shows only the fields that the chosen kind of source has. */
function showFields() {
  for (const column of form.querySelectorAll("[data-kinds]")) {
    column.hidden = !column.dataset.kinds.split(" ").includes(form.elements.kind.value);
  }
}

showFields();
form.elements.kind.addEventListener("change", showFields);
window.addEventListener("pageshow", () => {
  // The id makes a double click add one pipeline. A page that is come back to adds another.
  const bytes = crypto.getRandomValues(new Uint8Array(16));
  form.elements.namedItem("id").value = Array.from(bytes, (byte) => byte.toString(16).padStart(2, "0")).join("");
  showFields();
});
(form.querySelector(".is-invalid") ?? form.querySelector("[name=name]")).focus();
