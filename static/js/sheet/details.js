// A segment's details: adding devices, presets, and showing only the fields that apply.

const HERD_FIELDS = ["head", "gal_per_day", "refill_hours"];

export function prepareDetails() {
  const form = document.getElementById("details");
  if (!form) return;
  const showOutlet = () => {
    for (const part of form.querySelectorAll("[data-outlets]")) {
      const kind = form.elements.outlet.value;
      // A design file may give any outlet a herd or tape, and what is out of sight is not saved.
      const isInUse = Boolean(form.elements[part.dataset.keptBy]?.value);
      part.hidden = !kind || !(isInUse || part.dataset.outlets === "any" || part.dataset.outlets.split(" ").includes(kind));
      for (const control of part.querySelectorAll("[name]")) control.disabled = part.hidden;
    }
  };
  showOutlet();
  form.addEventListener("change", ({ target }) => {
    if ("preset" in target.dataset) {
      for (const [name, value] of Object.entries(target.selectedOptions[0].dataset)) form.elements[name].value = value;
    }
    if (target.name === "animal" && !target.value) for (const name of HERD_FIELDS) form.elements[name].value = "";
    showOutlet();
  });
  // A head count makes a herd, which takes the place of the typed flow.
  form.elements.head.addEventListener("input", ({ target }) => {
    if (!target.value.trim()) return;
    const { animal, flow_gpm: flow } = form.elements;
    if (!animal.value) animal.selectedIndex = animal.length - 1;
    flow.value = "";
  });
  form.elements.rows.addEventListener("input", ({ target }) => target.value.trim() && (form.elements.flow_gpm.value = ""));
  // A figure that is typed over no longer comes from the table.
  form.addEventListener("input", ({ target }) => {
    if (/-(value|unit)$/.test(target.name)) target.closest(".loss").querySelector("[type=hidden]").value = "";
  });
  // A device that is chosen and then saved is meant, whether or not Add device was pressed.
  form.addEventListener("submit", () => form.querySelector("#loss-preset").selectedIndex && addLoss(form));
  form.addEventListener("click", ({ target }) => {
    if ("addLoss" in target.dataset) addLoss(form);
    if ("removeLoss" in target.dataset) {
      const loss = target.closest(".loss");
      for (const input of loss.querySelectorAll("input")) input.value = "";
      loss.hidden = true;
      form.querySelector("#loss-preset").focus();
    }
  });
}

function addLoss(form) {
  const number = form.elements["losses-TOTAL_FORMS"].value++;
  const html = form.querySelector("#blank-loss").innerHTML.replaceAll("__prefix__", number);
  form.querySelector("#losses").insertAdjacentHTML("beforeend", html);
  const preset = form.querySelector("#loss-preset").selectedOptions[0].dataset;
  for (const [name, value] of Object.entries(preset)) form.elements[`losses-${number}-${name}`].value = value;
  form.querySelector("#loss-preset").selectedIndex = 0;
  form.elements[`losses-${number}-${preset.name ? "value" : "name"}`].focus();
}

prepareDetails();

// On the details' own page. In a worksheet's dialog, the dialog does the asking.
const ownPage = document.getElementById("details");
if (ownPage) {
  let isTypedIn = Boolean(ownPage.querySelector(".alert, [aria-invalid=true]"));
  ownPage.addEventListener("input", () => (isTypedIn = true));
  ownPage.addEventListener("submit", () => (isTypedIn = false));
  addEventListener("beforeunload", (event) => isTypedIn && event.preventDefault());
}
