// Searches NOTICES, from search-index.js. Without JavaScript the form stays hidden.
"use strict";
const MOST = 100;
const form = document.getElementById("search");
const LETTERS = { ø: "o", æ: "ae", œ: "oe", ð: "d", þ: "th", ł: "l", ß: "ss" };
const plain = (text) =>
  text.toLowerCase().normalize("NFKD").replace(/\p{M}|[øæœðþłß]/gu, (letter) => LETTERS[letter] ?? "");
const label = (word) => word[0].toUpperCase() + word.slice(1).replaceAll("_", " ");
const dates = new Intl.DateTimeFormat("en-GB", { dateStyle: "long", timeZone: "UTC" });
const longDate = (day) => (day ? dates.format(new Date(day)) : "");

const notices = NOTICES.map(([date, number, title, company, ticker, stage, kinds, exDate, standing, address]) => ({
  date, number, title, stage, kinds, exDate, standing, address,
  words: plain(`${number} ${title} ${company} ${ticker}`),
}));

function element(tag, properties, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

function row(notice) {
  const subject = element("td", { className: "subject" }, element("a", { href: notice.address }, notice.title));
  if (notice.standing !== "current") {
    subject.append(" ", element("span", { className: "standing" }, label(notice.standing)));
  }
  return element("tr", {},
    element("td", {}, longDate(notice.date)), element("td", {}, notice.number), subject,
    element("td", {}, label(notice.stage)), element("td", { className: "ex-date" }, longDate(notice.exDate)));
}

function search() {
  const words = plain(form.words.value).split(/\s+/).filter(Boolean);
  const kind = form.kind.value, stage = form.stage.value;
  const active = Boolean(words.length || kind || stage);
  const found = !active ? [] : notices.filter((notice) =>
    (!kind || notice.kinds.includes(kind)) && (!stage || notice.stage === stage) &&
    words.every((word) => notice.words.includes(word)));
  document.querySelector("#results tbody").replaceChildren(...found.slice(0, MOST).map(row));
  document.getElementById("results").hidden = !found.length;
  document.getElementById("overview").hidden = active;
  document.getElementById("found").textContent = !active ? "" :
    `${found.length || "No"} notice${found.length === 1 ? "" : "s"} found` +
    (found.length > MOST ? `; the newest ${MOST} are shown.` : ".");
}

form.hidden = false;
form.addEventListener("input", search);
form.addEventListener("submit", (event) => event.preventDefault());
addEventListener("pageshow", search);

// The page is as old as the last notice, so ex-dates may have passed since.
const today = new Date().toLocaleDateString("sv");
for (const item of document.querySelectorAll(".upcoming li")) item.hidden = item.dataset.day < today;
document.getElementById("none-upcoming").hidden = Boolean(document.querySelector(".upcoming li:not([hidden])"));
