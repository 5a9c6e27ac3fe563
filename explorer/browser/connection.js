// A page whose server has gone says so, and offers to reload.

// A server that is switched off or out of reach closes no socket, so it is also asked for a sign of life.
const PING_MS = 3000
const MISSED_PINGS = 4

class Connection {
  #unanswered = 0
  #text = element("span")
  #notice
  #root

  constructor(tab, model) {
    const button = element(
      "button",
      { className: "button", onclick: () => this.#reload() },
      "Reload with these settings",
    )
    this.#notice = element("p", { className: "toast", role: "alert" }, this.#text, button)
    this.#root = tab.root
    const pinging = setInterval(() => {
      if (this.#unanswered++ === MISSED_PINGS)
        this.#say("The connection to the server seems lost: it has stopped answering.")
      tab.send({ type: "ping" })
    }, PING_MS)

    // Bokeh would reconnect to a restarted server by itself, which knows nothing of this tab.
    model.document.config.setv({ reconnect_session: false }, { sync: false })
    model.document.on_event("connection_lost", () => {
      clearInterval(pinging)
      this.#say("The connection to the server is lost. The picture stays, but no longer follows the controls.")
    })
    // A page that comes back from the browser's cache has lost its socket.
    addEventListener("pageshow", ({ persisted }) => persisted && location.reload())
  }

  // Any message is a sign of life.
  heard() {
    this.#unanswered = 0
    this.#notice.remove()
  }

  #say(what) {
    const hasFile = new URLSearchParams(location.search).get("data") === "file"
    this.#text.textContent = hasFile ? `${what} An uploaded file will have to be chosen again.` : what
    this.#root.append(this.#notice)
  }

  // The address holds the settings. With no server, a reload would swap the picture for the browser's error page.
  #reload() {
    fetch("favicon.ico", { cache: "no-store", signal: AbortSignal.timeout(PING_MS) }).then(
      () => location.reload(),
      () => this.#say("The server is still out of reach. Start it again or check the network, then reload."),
    )
  }
}
