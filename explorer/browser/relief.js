// A picture in three dimensions, drawn by Plotly. Its script is 5 MB, and is loaded only when one is first shown.

const DEGREE = Math.PI / 180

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
    Object.assign(this, { shown, spec, look, traces: spec.traces.map((name) => parts.get(name)) })
    this.#redraw()
  }

  resetCamera() {
    this.#redraw(this.#firstCamera)
  }

  // Plotly's own `uirevision` notes the camera only at a release over the plot, and before it has come to rest.
  get camera() {
    return this.element._fullLayout?.scene?._scene?.getCamera() ?? this.#firstCamera
  }

  // Where the camera looks from, as the server describes it: its elevation and its azimuth, in degrees.
  get angles() {
    const { eye, center } = this.camera
    const [x, y, z] = [..."xyz"].map((axis) => eye[axis] - center[axis])
    return [Math.atan2(z, Math.hypot(x, y)) / DEGREE, Math.atan2(y, x) / DEGREE]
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

  // A surface has two axes and its heights, and is drawn flatter than a cube.
  get #isCube() {
    return this.spec.axes.length === 3
  }

  get #firstCamera() {
    const [elevation, azimuth] = this.spec.camera.map((angle) => angle * DEGREE)
    const distance = this.#isCube ? 2.5 : 2.28
    const across = distance * Math.cos(elevation)
    const center = { x: 0, y: 0, z: -0.2 }
    const eye = {
      x: across * Math.cos(azimuth),
      y: across * Math.sin(azimuth),
      z: distance * Math.sin(elevation) + center.z,
    }
    return { eye, center, up: { x: 0, y: 0, z: 1 } }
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
    const lines = { gridcolor: "#8886", zerolinecolor: "#888", showspikes: false, tickfont: { size: 0.75 * look.em } }
    // In 3-D, Plotly reads a few HTML tags, even escaped ones, and entities. A word joiner breaks them unseen.
    const [xaxis, yaxis, zaxis = { ...lines, title: { text: "" } }] = spec.axes.map(({ label, ticks }, side) => ({
      ...lines,
      title: { text: label.replace(/[<&]/g, "$&\u2060") },
      range: [...spec.window[side]],
      tickvals: ticks.map(([place]) => place),
      ticktext: ticks.map(([, text]) => text),
      // Among the edges of boxes, grid lines would pass for more edges.
      showgrid: !this.#isCube,
      zeroline: !this.#isCube,
    }))
    // The foot of the upright axis is also the end of another.
    if (zaxis.tickvals?.[0] === 0) zaxis.ticktext[0] = ""
    const traces = this.traces.map((trace) => ({ hoverinfo: "skip", ...trace }))
    const layout = {
      ...(this.element.offsetWidth && { width: this.element.offsetWidth, height: this.element.offsetHeight }),
      paper_bgcolor: look.paper,
      font: { color: look.ink, size: 0.85 * look.em, family: look.font },
      margin: { l: 0, r: 0, t: 0, b: 0 },
      showlegend: false,
      scene: {
        xaxis,
        yaxis,
        zaxis,
        aspectratio: { x: 1, y: 1, z: this.#isCube ? 1 : 0.7 },
        dragmode: "turntable",
        camera: structuredClone(camera),
      },
    }
    await Plotly.react(this.element, traces, layout, { displayModeBar: false })
  }
}

function loadScript(src) {
  return new Promise((onload, onerror) => document.head.append(element("script", { src, onload, onerror })))
}
