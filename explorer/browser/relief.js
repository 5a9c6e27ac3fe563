// A picture in three dimensions, drawn by Plotly. Its script is 5 MB, and is loaded only when one is first shown.

const FIRST_CAMERA = { eye: { x: -0.95, y: -1.65, z: 1.05 }, center: { x: 0, y: 0, z: -0.2 }, up: { x: 0, y: 0, z: 1 } }

class Relief {
  element = element("div", { className: "drawn relief" })
  drawn = Promise.resolve()
  #display
  #wanted = null
  #resizes = new ResizeObserver(() => this.element.data && this.#redraw())

  constructor(display) {
    this.#display = display
    this.#resizes.observe(this.element)
  }

  show(spec, parts, look) {
    const shown = JSON.stringify([spec, look])
    if (shown === this.shown) return
    Object.assign(this, { shown, spec, look, meshes: parts.get(spec.meshes) })
    this.#redraw()
  }

  resetCamera() {
    this.#redraw(FIRST_CAMERA)
  }

  // Plotly's own `uirevision` notes the camera only at a release over the plot, and before it has come to rest.
  get camera() {
    return this.element._fullLayout?.scene?._scene?.getCamera() ?? FIRST_CAMERA
  }

  async png() {
    const address = await Plotly.toImage(this.element, { format: "png", scale: 2 })
    return new Blob([bytesOf(address.split(",")[1])], { type: "image/png" })
  }

  remove() {
    this.#wanted = null
    this.#resizes.disconnect()
    this.drawn = this.drawn.then(() => window.Plotly?.purge(this.element))
  }

  #redraw(camera) {
    this.#wanted = { camera: camera ?? this.#wanted?.camera }
    this.drawn = this.drawn.then(() => this.#draw()).catch(reportError)
  }

  async #draw() {
    await (window.plotlyLoaded ??= this.#display.plotlyAddress().then(loadScript))
    if (!this.#wanted) return
    const camera = this.#wanted.camera ?? this.camera
    this.#wanted = null
    const { spec, look } = this
    const { solid, faint, scale } = this.meshes
    const lines = { gridcolor: "#8886", zerolinecolor: "#888", showspikes: false, tickfont: { size: 0.75 * look.em } }
    // In 3-D, Plotly reads a few HTML tags, even escaped ones, and entities. A word joiner breaks them unseen.
    const [xaxis, yaxis] = spec.axes.map(({ label, ticks }, side) => ({
      ...lines,
      title: { text: label.replace(/[<&]/g, "$&\u2060") },
      range: spec.window[side],
      tickvals: ticks.map(([place]) => place),
      ticktext: ticks.map(([, text]) => text),
    }))
    const colorscale = Array.from({ length: 41 }, (_, i) => [
      i / 40,
      scale.palette[Math.round((i / 40) * (scale.palette.length - 1))],
    ])
    const common = { type: "mesh3d", colorscale, cmin: scale.low, cmax: scale.high, showscale: false }
    const traces = [
      { ...solid, ...common, hoverinfo: "z", lighting: { ambient: 0.8, diffuse: 0.35, specular: 0.05 } },
      { ...faint, ...common, hoverinfo: "skip", opacity: 0.16, lighting: { ambient: 1, diffuse: 0, specular: 0 } },
    ]
    const layout = {
      ...(this.element.offsetWidth && { width: this.element.offsetWidth, height: this.element.offsetHeight }),
      paper_bgcolor: look.paper,
      font: { color: look.ink, size: 0.85 * look.em, family: look.font },
      margin: { l: 0, r: 0, t: 0, b: 0 },
      scene: {
        xaxis,
        yaxis,
        zaxis: { ...lines, title: { text: "" } },
        aspectratio: { x: 1, y: 1, z: 0.7 },
        camera: structuredClone(camera),
      },
    }
    await Plotly.react(this.element, traces, layout, { displayModeBar: false })
  }
}

function loadScript(src) {
  return new Promise((onload, onerror) => document.head.append(element("script", { src, onload, onerror })))
}
