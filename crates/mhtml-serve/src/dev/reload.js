(() => {
  // A browser has few connections for each host, so only a page that can be seen holds one.
  let changes;
  const listen = () => {
    changes?.close();
    if (document.hidden) return;
    changes = new EventSource("$CHANGES");
    changes.onmessage = () => {
      changes.close();
      location.reload();
    };
  };
  document.addEventListener("visibilitychange", listen);
  listen();
})();
