// The design editor. The server derives everything: this asks it while the user types, and minds the keyboard.

import { csrfToken } from "./csrf.js";

const PAUSE_MS = 200;
const draft = () => document.getElementById("draft");
const refusal = document.getElementById("draft-refused");
const token = () => csrfToken(draft().dataset.csrfCookie);

let unsaved = "unsaved" in draft().dataset;
let timer;
let question;
let maySubmit = false;

function askForOutcomes(signal) {
  const form = draft();
  form.elements.csrfmiddlewaretoken.value = token();
  return fetch(form.dataset.outcomes, { method: "POST", body: new URLSearchParams(new FormData(form)), signal });
}

async function showOutcomes() {
  const form = draft();
  question = new AbortController();
  let outcomes;
  try {
    outcomes = await (await askForOutcomes(question.signal)).json();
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
    if (!outcome) continue;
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
  unsaved ||= event.target.name !== "q" && !("finds" in event.target.dataset);
  askSoon(event);
});

document.addEventListener("keydown", ({ key, target }) => {
  if (key === "Enter" && "finds" in target.dataset) target.nextElementSibling.click();
});

document.addEventListener("htmx:configRequest", ({ detail }) => {
  if (detail.verb !== "post") return;
  // A bare hx-post means the page's own address, which is not always the editor's.
  detail.path = draft().getAttribute("action");
  detail.parameters.csrfmiddlewaretoken = token();
});

// After a lapsed sign-in the answer is another page, or an order to reload. Either would wipe the entries.
document.addEventListener("htmx:beforeOnLoad", (event) => {
  const { xhr, pathInfo } = event.detail;
  const redirected = new URL(xhr.responseURL).pathname !== new URL(pathInfo.requestPath, location).pathname;
  refusal.hidden = xhr.status === 200 && !redirected && !xhr.getResponseHeader("HX-Refresh");
  if (!refusal.hidden) event.preventDefault();
});
document.addEventListener("htmx:sendError", () => (refusal.hidden = false));

document.addEventListener("htmx:afterSwap", (event) => {
  if (event.detail.requestConfig.verb !== "post") return;
  unsaved ||= !/^(page|find):/.test(event.detail.requestConfig.parameters.action);
  focusOn(draft().dataset.focus);
});

// Saving leaves the page, so it waits until the server has shown that it takes this user's entries.
document.addEventListener("submit", async (event) => {
  const form = draft();
  if (event.target !== form || maySubmit) return;
  event.preventDefault();
  // A double click must not make two designs.
  if (form.classList.contains("htmx-request")) return;
  form.classList.add("htmx-request");
  const taken = await askForOutcomes().then((answer) => answer.ok && !answer.redirected, () => false);
  refusal.hidden = taken;
  if (!taken) return form.classList.remove("htmx-request");
  unsaved = false;
  maySubmit = true;
  form.requestSubmit(event.submitter);
  maySubmit = false;
});
addEventListener("pageshow", () => draft().classList.remove("htmx-request"));

addEventListener("beforeunload", (event) => {
  if (unsaved) event.preventDefault();
});
