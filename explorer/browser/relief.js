// A picture in three dimensions, drawn by Plotly. Its script is 5 MB, and is loaded only when one is first shown.

const DEGREE = Math.PI / 180
// A name of this many letters fits beside an axis. A longer one needs the camera further back, and is cut at the last.
const SHORT_NAME = 10
const LONGEST_NAME = 28

class Relief {
  element = element("div", { className: "drawn relief" })
  drawn = Promise.resolve()
  #display
  #wanted = null
  #unpainted = 0 // how many drawings have not reached the screen
  #isDragged = false
  #resizes = new ResizeObserver(() => this.element.data && this.#redraw())

  constructor(display) {
    this.#display = display
    this.#resizes.observe(this.element)
    for (const type of ["down", "move", "up", "enter", "leave", "over", "out"])
      this.element.addEventListener(`mouse${type}`, (event) => this.#screen(event), { capture: true })
  }

  show(spec, parts, look) {
    const shown = JSON.stringify([spec, look])
    if (shown === this.shown) return
    // The viewpoint is kept, though other names on the axes may call for another distance.
    const viewpoint = this.spec && this.viewpoint
    const distance = this.spec && this.#usualDistance
    Object.assign(this, { shown, spec, look, traces: spec.traces.map((name) => parts.get(name)) })
    this.#redraw(viewpoint && distance !== this.#usualDistance ? this.#cameraAt(viewpoint) : undefined)
  }

  resetCamera() {
    this.#redraw(this.#firstCamera)
  }

  // Plotly's own `uirevision` notes the camera only at a release over the plot, and before it has come to rest.
  get camera() {
    return this.#wanted?.camera ?? this.element._fullLayout?.scene?._scene?.getCamera() ?? this.#firstCamera
  }

  // The camera as the server describes it: its elevation and its azimuth in degrees, and its zoom.
  get viewpoint() {
    const { eye, center } = this.camera
    const [x, y, z] = [..."xyz"].map((axis) => eye[axis] - center[axis])
    const elevation = Math.atan2(z, Math.hypot(x, y)) / DEGREE
    const azimuth = Math.atan2(y, x) / DEGREE
    return [elevation, azimuth, this.#usualDistance / Math.hypot(x, y, z)].map((value) => +value.toPrecision(4))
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

  // From here the whole picture is in sight, with the names of its axes.
  get #usualDistance() {
    const hasLongName = this.spec.axes.some(({ label }) => label.length > SHORT_NAME)
    return (this.#isCube ? 2.5 : 2.28) * (hasLongName ? 1.15 : 1)
  }

  get #firstCamera() {
    return this.#cameraAt(this.spec.camera)
  }

  #cameraAt([up, around, zoom]) {
    const [elevation, azimuth] = [up * DEGREE, around * DEGREE]
    const distance = this.#usualDistance / zoom
    const across = distance * Math.cos(elevation)
    const center = { x: 0, y: 0, z: -0.2 }
    const eye = {
      x: across * Math.cos(azimuth),
      y: across * Math.sin(azimuth),
      z: distance * Math.sin(elevation) + center.z,
    }
    return { eye, center, up: { x: 0, y: 0, z: 1 } }
  }

  // Keeps from Plotly the mouse's events that it would do wrong with.
  #screen(event) {
    // The picture stays in the middle, so that `viewpoint` says all there is to save.
    const wouldPan = event.buttons & 2 || (event.buttons && event.ctrlKey)
    // Until it has painted, Plotly looks up the old picture's triangles in the new one, and fails.
    const wouldLookUp = this.#unpainted && !this.#isDragged
    if (wouldPan || wouldLookUp) event.stopPropagation()
    else this.#isDragged = event.buttons > 0
  }

  #redraw(camera) {
    this.#wanted = { camera: camera ?? this.#wanted?.camera }
    this.drawn = this.drawn.then(() => this.#draw()).catch(reportError)
  }

  async #draw() {
    await (window.plotlyLoaded ??= this.#display.plotlyAddress().then(loadScript))
    // Plotly is slow, so the flat pictures are painted first.
    await nextPaint()
    if (!this.#wanted) return
    const { camera } = this
    this.#wanted = null
    const { spec, look } = this
    const lines = { gridcolor: "#8886", zerolinecolor: "#888", showspikes: false, tickfont: { size: 0.75 * look.em } }
    const heights = { ...lines, title: { text: "" }, exponentformat: "e" }
    // In 3-D, Plotly reads a few HTML tags, even escaped ones, and entities. A word joiner breaks them unseen.
    const [xaxis, yaxis, zaxis = heights] = spec.axes.map(({ label, ticks }, side) => ({
      ...lines,
      title: { text: shortened(label).replace(/[<&]/g, "$&\u2060") },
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
    this.#unpainted++
    await Plotly.react(this.element, traces, layout, { displayModeBar: false }).finally(() => {
      // Plotly reads back what it has painted only a moment later.
      nextPaint()
        .then(nextPaint)
        .then(() => this.#unpainted--)
    })
  }
}

function nextPaint() {
  return new Promise((done) => requestAnimationFrame(() => setTimeout(done)))
}

function shortened(label) {
  const letters = [...label]
  return letters.length > LONGEST_NAME ? `${letters.slice(0, LONGEST_NAME - 1).join("")}…` : label
}

function loadScript(src) {
  return new Promise((onload, onerror) => document.head.append(element("script", { src, onload, onerror })))
}
