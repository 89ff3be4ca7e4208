// The live preview, faults beside their fields, and watching the file. The server does the rest.
"use strict";
const form = document.getElementById("editor");
const byId = (id) => document.getElementById(id);
let unsaved = Boolean(form.dataset.unsaved);
let leaving = false, busy = false, again = false, surroundings = null;

function element(tag, className, ...children) {
  const made = Object.assign(document.createElement(tag), { className });
  made.append(...children);
  return made;
}

// A fault of strikes.3 stands beside the field strikes.
function placeOf(key) {
  for (let parts = key.split("."); parts.length; parts.pop()) {
    const place = form.querySelector(`[data-key="${CSS.escape(parts.join("."))}"]`);
    if (place) return place;
  }
}

function goTo(place) {
  place.closest("details").open = true;
  (place.querySelector("input:not([type=hidden])") ?? place.querySelector("select, textarea"))?.focus();
}

function showFaults(faults) {
  for (const beside of form.querySelectorAll(".beside")) beside.replaceChildren();
  for (const input of form.querySelectorAll("[aria-invalid]")) input.removeAttribute("aria-invalid");
  const items = faults.map((fault) => {
    const kind = fault.warning ? "warning" : "error", place = placeOf(fault.key);
    const name = (fault.warning ? "Warning" : "Error") + (fault.about ? `, ${fault.about}:` : ":");
    if (!place) return element("li", kind, element("b", "", name), " ", fault.text);
    place.querySelector(":scope > .beside").append(element("p", kind, fault.text));
    if (!fault.warning) place.querySelector(":scope > [id^=f-][name]")?.setAttribute("aria-invalid", "true");
    const link = element("button", "link", name);
    link.addEventListener("click", () => goTo(place));
    return element("li", kind, link, " ", fault.text);
  });
  const list = element("ul", "faults", ...items);
  // Left alone if it says the same, or a screen reader would repeat it at every keystroke.
  if (list.innerHTML !== byId("summary").firstElementChild?.innerHTML) {
    byId("summary").replaceChildren(...(items.length ? [list] : []));
  }
}

function say(text) {
  if (byId("outside").textContent !== text) byId("outside").textContent = text;
  byId("outside").hidden = !text;
}

async function preview() {
  again = busy;
  if (busy) return;
  busy = true;
  try {
    const fields = new FormData(form);
    fields.delete("series-file");
    const answer = await fetch(form.dataset.preview, { method: "POST", body: new URLSearchParams(fields) });
    const { html, working, faults } = await answer.json();
    showFaults(faults);
    byId("stale").hidden = Boolean(html);
    if (html) {
      // Replacing the contents rather than the frame keeps the reader's place.
      const page = new DOMParser().parseFromString(html, "text/html");
      byId("notice").contentDocument.documentElement.replaceChildren(page.head, page.body);
      byId("working").innerHTML = working;
    }
  } catch {
    byId("stale").hidden = false;
    surroundings = "unknown";  // so that the next look at the file tries again
  }
  busy = false;
  if (again) preview();
}

async function watch() {
  try {
    const state = await (await fetch(form.dataset.state)).json();
    form.elements.token.value = state.token;
    if (leaving || form.elements["their-version"] || state.version === form.elements.version.value) say("");
    else if (state.broken.length) say(`The file was changed elsewhere and cannot be read just now. ${state.broken[0]}`);
    else if (unsaved) say("The file was changed elsewhere. When you save, you choose which version to keep.");
    else location.replace(location.pathname + location.search);
    if (surroundings && surroundings !== state.surroundings) setTimeout(preview);
    surroundings = state.surroundings;
  } catch {
    say("The desk does not answer. Start it again with “notices serve”; what you typed is still here.");
  }
  setTimeout(watch, 1000);
}

form.addEventListener("input", (event) => {
  if (/^(new-|series-file)/.test(event.target.name)) return;
  unsaved = true;
  byId("saved").textContent = "Not saved";
  preview();
});
form.addEventListener("submit", (event) => { leaving = event.submitter?.formTarget !== "_blank"; });
form.querySelector("[data-discards]")?.addEventListener("click", () => { leaving = true; });
addEventListener("pageshow", () => { leaving = false; });
addEventListener("beforeunload", (event) => { if (unsaved && !leaving) event.preventDefault(); });

if (byId("upload")) {
  const upload = () => form.requestSubmit(byId("upload"));
  byId("upload").hidden = true;
  byId("series-file").addEventListener("change", upload);
  // Anywhere on the page, or a near miss would make the browser leave for the file.
  addEventListener("dragover", (event) => event.dataTransfer.types.includes("Files") && event.preventDefault());
  addEventListener("drop", (event) => {
    if (!event.dataTransfer.files.length) return;
    event.preventDefault();
    byId("series-file").files = event.dataTransfer.files;
    upload();
  });
}

showFaults(JSON.parse(form.dataset.faults));
const changed = placeOf(form.dataset.focus);
if (changed) goTo([...changed.querySelectorAll(":scope > fieldset:has(input)")].pop() ?? changed);
watch();
