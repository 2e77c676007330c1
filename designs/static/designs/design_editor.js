// The design editor. The server derives everything: this asks it while the user types, and minds the keyboard.

const PAUSE_MS = 200;
const draft = () => document.getElementById("draft");

let unsaved = "unsaved" in draft().dataset;
let timer;
let question;

async function showOutcomes() {
  const form = draft();
  question = new AbortController();
  const body = new URLSearchParams(new FormData(form));
  let outcomes;
  try {
    outcomes = await (await fetch(form.dataset.outcomes, { method: "POST", body, signal: question.signal })).json();
  } catch {
    return; // Saving derives everything afresh, so a lost answer does no harm.
  }
  const values = Object.assign({}, ...Object.values(outcomes).map((outcome) => outcome.values));
  for (const shadow of form.querySelectorAll("input[name$='-derived']")) {
    const field = form.elements[shadow.name.replace(/-derived$/, "")];
    const value = values[field.name] ?? "";
    const follows = field.value.trim() === shadow.value || !field.value.trim();
    const beingCleared = field === document.activeElement && !field.value;
    if (follows && !beingCleared && field.value !== value) field.value = value;
    shadow.value = field.placeholder = value;
  }
  for (const line of form.querySelectorAll("[data-outcome]")) {
    const outcome = outcomes[line.dataset.outcome];
    const note = line.querySelector("output");
    if (note.value !== outcome.note) note.value = outcome.note;
    line.classList.toggle("faulty", outcome.faulty);
    line.querySelector("button").hidden = !outcome.by_hand;
  }
}

function askSoon(event) {
  if (!event.target.closest("[data-derives], #machine-positions")) return;
  clearTimeout(timer);
  question?.abort();
  timer = setTimeout(showOutcomes, PAUSE_MS);
}

function focusOn(id) {
  const place = id && document.getElementById(id);
  const control = "input:not([type=hidden]), select, textarea, button";
  if (place) (place.matches(control) ? place : place.querySelector(control))?.focus();
}

document.addEventListener("input", (event) => {
  unsaved ||= event.target.name !== "q";
  askSoon(event);
});

// A bare hx-post means the page's own address, which is not always the editor's.
document.addEventListener("htmx:configRequest", (event) => {
  if (event.detail.verb === "post") event.detail.path = draft().getAttribute("action");
});

document.addEventListener("htmx:beforeSwap", (event) => {
  // After a lapsed sign-in the answer is another page, and swapping it in would wipe the entries.
  if (event.detail.xhr.responseURL.split("?")[0] !== new URL(event.detail.pathInfo.requestPath, location).href.split("?")[0]) {
    event.detail.shouldSwap = false;
    reportFailure();
  }
});

document.addEventListener("htmx:afterSwap", (event) => {
  if (event.detail.requestConfig.verb !== "post") return;
  unsaved = true;
  focusOn(draft().dataset.focus);
});

function reportFailure() {
  alert("The server did not take that. Your entries are still here. Check in another tab that you are signed in, then try again.");
}
document.addEventListener("htmx:responseError", reportFailure);
document.addEventListener("htmx:sendError", reportFailure);

document.addEventListener("submit", (event) => {
  if (event.target !== draft()) return;
  // A double click must not make two designs.
  if (draft().classList.contains("htmx-request")) event.preventDefault();
  else unsaved = false;
  draft().classList.add("htmx-request");
});
addEventListener("pageshow", () => draft().classList.remove("htmx-request"));

addEventListener("beforeunload", (event) => {
  if (unsaved) event.preventDefault();
});
