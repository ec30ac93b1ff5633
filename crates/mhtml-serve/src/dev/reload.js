(() => {
  const { version, method, findings } = document.currentScript.dataset;

  // Reloading would send a form again.
  const reload = () =>
    method === "GET" ? location.reload() : location.replace(location.pathname + location.search);

  // A browser has few connections for each host, so only a page that can be seen holds one.
  let changes;
  const listen = () => {
    changes?.close();
    if (document.hidden) return;
    changes = new EventSource(`/.mhtml/changes?${version}`);
    changes.onmessage = () => {
      changes.close();
      reload();
    };
  };
  document.addEventListener("visibilitychange", listen);
  listen();

  if (!findings) return;
  document.addEventListener("DOMContentLoaded", () => {
    // In a shadow tree the page's styles and these do not meet.
    const panel = document.createElement("mhtml-findings");
    const tree = panel.attachShadow({ mode: "open" });
    const style = new CSSStyleSheet();
    style.replaceSync(`$STYLE`);
    tree.adoptedStyleSheets = [style];
    tree.innerHTML = findings;
    tree.querySelector("button").onclick = () => panel.remove();
    document.documentElement.append(panel);
  });
})();
