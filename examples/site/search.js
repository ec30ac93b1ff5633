// Does in the browser what search.mhtml does when it is served.
const query = new URLSearchParams(location.search).get("q") ?? "";
const plain = query.normalize("NFKD").toLowerCase().replace(/[\p{M}'’]/gu, "");
const words = plain.split(/[^\p{L}\p{N}]+/u);
for (const card of document.querySelectorAll(".card")) {
  if (!words.every((word) => `-${card.dataset.words}`.includes(`-${word}`))) card.remove();
}

const count = document.querySelectorAll(".card").length;
const summary = document.querySelector("#summary");
summary.textContent = `${count} pigment${count === 1 ? "" : "s"}`;
if (query.trim()) {
  summary.append(" for ", Object.assign(document.createElement("q"), { textContent: query }));
}
document.querySelector("[name=q]").value = query;
