// Shows the frames of render/frames.py: the markup, and a plot in each of its boxes.

// `host` has `act(gesture)`, `zoomed(window)`, `savePicture(name)` and `plotlyAddress()`.
class Display {
  plots = new Map()
  #parts = new Map()
  #window = WHOLE
  #page = element("div", { className: "contents" })
  #tip = element("table", { className: "tip", hidden: true })
  #host

  constructor(root, host) {
    this.#host = host
    root.append(this.#page, this.#tip)
    // What a finger has read stays until the next touch.
    root.addEventListener("pointerdown", () => this.tell([]))
    root.addEventListener("click", ({ target }) => {
      const name = target.closest("[data-panel]")?.dataset.panel
      const plot = this.plots.get(name)
      const tool = target.closest("[data-tool]")?.dataset.tool
      if (tool === "png") host.savePicture(name)
      if (tool === "whole") plot instanceof Relief ? plot.resetCamera() : this.zoom(plot, WHOLE)
    })
  }

  // Unless it is to `keepZoom`, because the hand has moved on since, the plots take the frame's.
  show({ markup, plots, parts, window }, keepZoom = false) {
    this.#parts = new Map(
      Object.entries(parts).map(([name, part]) => [name, part ? unpacked(part) : this.#parts.get(name)]),
    )
    morphChildren(this.#page, element("template", { innerHTML: markup }).content)
    if (!keepZoom) this.#window = window
    for (const [name, plot] of this.plots) {
      if (!plots[name] || (plots[name].shape === "relief") !== plot instanceof Relief) {
        plot.remove()
        plot.element.remove()
        this.plots.delete(name)
        this.tell([])
      }
    }
    const look = this.#look()
    for (const box of this.#page.querySelectorAll("[data-plot]")) {
      const name = box.dataset.plot
      if (!this.plots.has(name))
        this.plots.set(name, plots[name].shape === "relief" ? new Relief(this) : new Plot(this))
      const plot = this.plots.get(name)
      if (plot.element.parentNode !== box) box.replaceChildren(plot.element)
      plot.show(plots[name], this.#parts, look)
    }
    this.#shareZoom()
  }

  // Settles when every plot has been painted.
  get drawn() {
    return Promise.all([...this.plots.values()].map((plot) => plot.drawn))
  }

  zoom(plot, window) {
    if (plot.spec.zoom === "own") return plot.zoomTo(window)
    if (!plot.spec.zoom) return
    const shared = [window[0], plot.spec.zoom === "x" ? WHOLE[1] : window[1]]
    if (`${shared}` === `${this.#window}`) return
    this.#window = shared
    this.#shareZoom()
    this.#host.zoomed(shared)
  }

  act(gesture) {
    this.#host.act(gesture)
  }

  plotlyAddress() {
    return this.#host.plotlyAddress()
  }

  // Shows rows of a name and a value beside the pointer, or hides them if there are none.
  tell(rows, event) {
    const tip = this.#tip
    tip.hidden = !rows.length
    if (tip.hidden) return
    tip.replaceChildren(
      ...rows.map(([name, value]) => element("tr", {}, element("th", {}, name), element("td", {}, value))),
    )
    const box = tip.offsetParent.getBoundingClientRect()
    const fits = event.clientX + tip.offsetWidth + 20 < box.right
    tip.style.left = `${event.clientX - box.left + (fits ? 14 : -14 - tip.offsetWidth)}px`
    tip.style.top = `${Math.min(event.clientY - box.top + 10, box.height - tip.offsetHeight)}px`
  }

  #shareZoom() {
    for (const plot of this.plots.values()) {
      if (plot.spec.zoom === "xy") plot.zoomTo(this.#window)
      if (plot.spec.zoom === "x") plot.zoomTo([this.#window[0], WHOLE[1]])
    }
  }

  #look() {
    const style = getComputedStyle(this.#page.querySelector("main"))
    const colours = ["ink", "muted", "paper", "line", "grid"].map((name) => [
      name,
      style.getPropertyValue(`--${name}`).trim(),
    ])
    return { ...Object.fromEntries(colours), em: parseFloat(style.fontSize) || 14, font: style.fontFamily }
  }
}

function download(name, blob) {
  const href = URL.createObjectURL(blob)
  element("a", { href, download: name }).click()
  setTimeout(() => URL.revokeObjectURL(href), 60_000)
}
