// Shows the part that was tapped. Without this script, its link does the same through :target.
function show(marker) {
  const drawing = marker.closest(".drawing");
  const panel = drawing.querySelector(marker.getAttribute("href"));
  drawing.querySelector("[aria-current]").removeAttribute("aria-current");
  marker.setAttribute("aria-current", "true");
  drawing.querySelector(".shown").classList.remove("shown");
  panel.classList.add("shown");
  panel.scrollIntoView({ block: "nearest" });
  return panel;
}

function step(button) {
  const markers = [...button.closest(".drawing").querySelectorAll("[data-part]")];
  const now = markers.findIndex((marker) => marker.hasAttribute("aria-current"));
  const panel = show(markers.at((now + Number(button.dataset.step)) % markers.length));
  panel.querySelector(`[data-step="${button.dataset.step}"]`).focus();
}

document.addEventListener("click", (event) => {
  const marker = event.target.closest(".drawing [data-part]");
  const button = event.target.closest(".drawing [data-step]");
  if (marker) {
    event.preventDefault();
    show(marker).focus({ preventScroll: true });
  } else if (button) {
    step(button);
  }
});

document.addEventListener("keydown", (event) => {
  const drawing = event.target.closest(".drawing-part")?.closest(".drawing");
  if (drawing && event.key === "Escape") drawing.querySelector("[aria-current]").focus();
});

function prepare() {
  for (const steps of document.querySelectorAll("[data-steps]")) steps.hidden = false;
  // A part named in the address would stay on top of whichever is tapped next.
  const named = document.querySelector(".drawing-part:target");
  if (named) {
    location.replace("#main");
    show(document.querySelector(`[data-part][href="#${named.id}"]`));
  }
}

prepare();
document.addEventListener("htmx:afterSettle", prepare);
