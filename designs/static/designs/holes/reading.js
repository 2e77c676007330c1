// Has the server read a model, shows each stage that it reports, and then opens the preview.

const form = document.getElementById("model-reading");
const [alert, again] = [form.querySelector("[role=alert]"), form.querySelector("button")];

function showStage(stage) {
  const steps = [...form.querySelectorAll("li")];
  const current = steps.findIndex((step) => step.textContent === stage);
  steps.forEach((step, index) => (step.className = index < current ? "done" : index === current ? "current" : ""));
}

async function* reports() {
  const response = await fetch(form.action, { method: "POST", body: new FormData(form) });
  if (!response.ok || response.redirected) return;
  const reader = response.body.pipeThrough(new TextDecoderStream()).getReader();
  let unfinished = "";
  for (let piece = await reader.read(); !piece.done; piece = await reader.read()) {
    const lines = (unfinished + piece.value).split("\n");
    unfinished = lines.pop();
    yield* lines.map((line) => JSON.parse(line));
  }
}

async function read() {
  alert.hidden = again.hidden = true;
  let last = {};
  try {
    for await (last of reports()) if (last.stage) showStage(last.stage);
  } catch {
    last = {};
  }
  if (last.done) return location.reload();
  alert.textContent = last.error ?? "The server did not finish reading the model.";
  alert.hidden = again.hidden = false;
}

form.addEventListener("submit", (event) => {
  event.preventDefault();
  location.reload();
});
read();
