// Ticking a location means that the values are for the ticked ones, and a group means none ticked.
"use strict";

document.addEventListener("change", ({ target }) => {
  const scope = target.form?.elements.scope;
  if (!scope) return;
  if (target.checked && (target.name === "ticked" || target.dataset.checkAll)) {
    scope.value = "ticked";
  } else if (target === scope && scope.value !== "ticked") {
    for (const box of target.form.querySelectorAll("table input:checked")) box.checked = false;
  }
});
