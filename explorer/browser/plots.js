// A picture drawn by BokehJS, from the layers of render/glyphs.py. Bokeh only draws: pointer.js handles the mouse.

const ARRAYS = { f8: Float64Array, f4: Float32Array, f2: Uint16Array, i4: Int32Array }
// The number that each 16 bits stand for in half precision, which older browsers cannot read by themselves.
const HALVES = Float32Array.from({ length: 2 ** 16 }, (_, bits) => {
  const [sign, exponent, fraction] = [bits >> 15 ? -1 : 1, (bits >> 10) & 31, (bits & 1023) / 1024]
  return exponent === 31 ? NaN : sign * (exponent ? 1 + fraction : 2 * fraction) * 2 ** (exponent - 15)
})
const WHOLE = [
  [0, 1],
  [0, 1],
]
// In ems, around the frame. A square has equal sums both ways, and plots over one column line up.
const BORDERS = {
  square: { left: 2.75, bottom: 2.75, right: 0.5, top: 0.5 },
  grid: { left: 3.9, bottom: 3.9, right: 0.5, top: 0.5 },
  column: { left: 4.2, bottom: 2.75, right: 0.9, top: 0.4 },
  chart: { left: 2, bottom: 2.75, right: 0.9, top: 0.4 },
}

// The value with each packed array in it as a typed array. An image becomes one as Bokeh takes it.
function unpacked(value) {
  if (typeof value !== "object" || value === null) return value
  if (Array.isArray(value)) return value.map(unpacked)
  if (value.bytes === undefined) return Object.fromEntries(Object.entries(value).map(([k, v]) => [k, unpacked(v)]))
  const array = new ARRAYS[value.kind](bytesOf(value.bytes).buffer)
  if (value.kind !== "f2") return array
  const pixels = new Float32Array(array.length)
  for (let i = 0; i < array.length; i++) pixels[i] = HALVES[array[i]] * value.unit
  return Bokeh.require("core/util/ndarray").ndarray(pixels.buffer, { dtype: "float32", shape: value.shape })
}

function bytesOf(base64) {
  const text = atob(base64)
  const bytes = new Uint8Array(text.length)
  for (let i = 0; i < text.length; i++) bytes[i] = text.charCodeAt(i)
  return bytes
}

// What a place along an axis stands for, in the data's units.
function valueAt({ values, log }, place) {
  const steps = place * (values.length - 1)
  const step = Math.min(Math.max(Math.floor(steps), 0), values.length - 2)
  const [low, high] = [values[step], values[step + 1]]
  return log ? low * (high / low) ** (steps - step) : low + (high - low) * (steps - step)
}

function spell(number, digits = 3) {
  const rounded = +number.toPrecision(digits)
  const isPlain = rounded === 0 || (Math.abs(rounded) >= 1e-4 && Math.abs(rounded) < 1e13)
  return (isPlain ? `${rounded}` : rounded.toExponential()).replace("-", "−")
}

// With digits enough to tell it from the value that is `apart` further along.
function spellPlace(axis, place, apart) {
  const value = valueAt(axis, place)
  const gap = Math.abs(valueAt(axis, place + apart) - value)
  if (axis.date)
    return new Date(1000 * value)
      .toISOString()
      .slice(0, gap > 2e5 ? 10 : gap > 200 ? 16 : 19)
      .replace("T", " ")
  return spell(value, Math.min(Math.max(3 + Math.floor(Math.log10(Math.abs(value) / gap) || 0), 3), 15))
}

// The server's round ticks. A zoom that has left them behind gets equal steps, until new ones come, if any do.
function ticksWithin(ticks, axis, [low, high], isAsDescribed) {
  const inSight = ticks.filter(([place]) => low <= place && place <= high)
  if (isAsDescribed || inSight.length >= 2) return inSight
  const step = 2 ** Math.ceil(Math.log2((high - low) / (axis.date ? 3 : 5)))
  const places = []
  for (let place = Math.ceil(low / step) * step; place <= high; place += step) places.push(place)
  return places.map((place) => [place, spellPlace(axis, place, step)])
}

class Plot {
  element = element("div", { className: "drawn" })
  window = WHOLE
  // Settles once the newest picture is on screen.
  drawn = Promise.resolve()
  #figure = null
  #wanted = null

  constructor(display) {
    followPointer(this, display)
  }

  // `parts` has all that `spec` names. While a figure is being built, only the newest picture waits.
  show(spec, parts, look) {
    if (spec.zoom !== "own" || spec.layers[0] !== this.spec?.layers[0]) this.window = spec.window
    this.spec = spec
    this.layers = spec.layers.map((name) => parts.get(name))
    this.axes = spec.axes.map((axis) => parts.get(axis.values))
    this.click = parts.get(spec.click)
    this.element.dataset.does = spec.brush ? "brush" : spec.click ? "click" : ""
    this.#wanted = look
    this.drawn = this.drawn.then(() => this.#draw()).catch(reportError)
  }

  zoomTo(window) {
    this.window = window
    if (this.#figure && !this.#wanted) this.#setWindow()
  }

  // The frame's box in the viewport.
  get frame() {
    const { plot, border } = this.#figure
    const box = this.element.getBoundingClientRect()
    return new DOMRect(
      box.right - border.right - plot.inner_width,
      box.top + border.top,
      plot.inner_width,
      plot.inner_height,
    )
  }

  get isReady() {
    return Boolean(this.#figure?.view)
  }

  get view() {
    return this.#figure.view
  }

  png() {
    return new Promise((done) => this.view.export("png").canvas.toBlob(done))
  }

  remove() {
    this.#wanted = null
    this.drawn = this.drawn.then(() => this.#discard(this.#figure))
  }

  async #draw() {
    const look = this.#wanted
    if (!look) return
    this.#wanted = null
    const { shape, hasAxes } = this.spec
    const kinds = this.layers.map(({ glyph, data, style, scale }) => [
      glyph,
      Object.keys(data),
      Object.keys(style),
      !scale,
    ])
    const structure = JSON.stringify([shape, hasAxes, look, kinds])
    const old = this.#figure
    if (old?.structure !== structure) this.#figure = { structure, ...newFigure(this.spec, this.layers, look) }
    const figure = this.#figure
    figure.renderers.forEach((renderer, i) => {
      if (figure.shown[i] !== this.spec.layers[i]) setLayer(renderer, this.layers[i])
    })
    figure.shown = this.spec.layers
    this.#setWindow()
    if (figure !== old) {
      // The old figure stays until the new one is there, so that nothing flickers.
      const views = await Bokeh.embed.add_document_standalone(figure.document, this.element)
      figure.view = views.get_one(figure.plot)
      await figure.view.ready
      this.#discard(old)
    }
    await figure.view.ready
  }

  #setWindow() {
    const { plot, axes, headings } = this.#figure
    ;[plot.x_range, plot.y_range].forEach((range, side) => {
      const [start, end] = this.window[side]
      if (range.start !== start || range.end !== end) range.setv({ start, end })
      if (!axes[side]) return
      const { label, ticks } = this.spec.axes[side]
      const isAsDescribed = `${this.window[side]}` === `${this.spec.window[side]}`
      const shown = ticksWithin(ticks, this.axes[side], this.window[side], isAsDescribed)
      axes[side].setv({ axis_label: label })
      setTicks(axes[side], shown)
      if (headings[side]) setTicks(headings[side], this.spec.axes[side].headings)
    })
  }

  #discard(figure) {
    if (!figure) return
    figure.document.remove_root(figure.plot)
    Bokeh.documents.splice(Bokeh.documents.indexOf(figure.document), 1)
  }
}

function setTicks(axis, ticks) {
  axis.ticker.setv({ ticks: ticks.map(([place]) => place) })
  axis.setv({ major_label_overrides: new Map(ticks.map(([place, label]) => [place, label])) })
}

// `look` has the page's colours and type.
function newFigure({ shape, hasAxes }, layers, look) {
  const { Models } = Bokeh
  const ems = {
    ...BORDERS[shape],
    ...(!hasAxes && { bottom: 0.4 }),
    ...(!hasAxes && shape === "chart" && { left: 0.4 }),
  }
  const border = Object.fromEntries(Object.entries(ems).map(([side, size]) => [side, Math.round(size * look.em)]))
  const plot = new Models.Plot({
    ...Object.fromEntries(Object.entries(border).map(([side, size]) => [`min_border_${side}`, size])),
    x_range: new Models.Range1d(),
    y_range: new Models.Range1d(),
    sizing_mode: "stretch_both",
    toolbar_location: null,
    title: null,
    background_fill_color: look.paper,
    border_fill_color: look.paper,
    outline_line_color: hasAxes && shape !== "grid" ? look.line : null,
  })
  const axes = (hasAxes ? ["below", "left"] : []).map((place, side) => {
    const axis = newAxis(look, place === "left" && ["square", "grid"].includes(shape))
    plot.add_layout(axis, place)
    if (shape === "chart")
      plot.add_layout(new Models.Grid({ dimension: side, ticker: axis.ticker, grid_line_color: look.grid }))
    return axis
  })
  // A grid names its columns on a second pair of axes, beyond the numbers.
  const headings = (shape === "grid" ? ["below", "left"] : []).map((place) => {
    const axis = newAxis(look, place === "left")
    axis.setv({ major_tick_out: 0, major_label_text_color: look.ink, major_label_text_line_height: 1.05 })
    plot.add_layout(axis, place)
    return axis
  })
  const renderers = layers.map((layer) => newRenderer(layer, look))
  plot.renderers = renderers
  const document = new (Bokeh.require("document").Document)()
  document.config.notifications = null
  document.add_root(plot)
  return { document, plot, axes, headings, renderers, border, shown: [] }
}

function newAxis(look, isTurned) {
  const { Models } = Bokeh
  return new Models.LinearAxis({
    ticker: new Models.FixedTicker(),
    // Level labels would take a width that depends on the data, and the frame would not be square.
    major_label_orientation: isTurned ? "vertical" : "horizontal",
    major_label_policy: new Models.NoOverlap({ min_distance: 5 }),
    major_label_standoff: 2,
    major_label_text_color: look.muted,
    major_label_text_font: look.font,
    major_label_text_font_size: `${Math.round(0.85 * look.em)}px`,
    major_tick_in: 0,
    major_tick_out: 3,
    major_tick_line_color: look.line,
    axis_line_color: null,
    axis_label_standoff: 2,
    axis_label_text_color: look.ink,
    axis_label_text_font: look.font,
    axis_label_text_font_size: `${Math.round(0.9 * look.em)}px`,
    axis_label_text_font_style: "normal",
  })
}

function newRenderer({ glyph, data, scale }, look) {
  const { Models } = Bokeh
  const properties = Object.fromEntries(Object.keys(data).map((field) => [field, { field }]))
  const mapper = scale && new Models.LinearColorMapper({ palette: scale.palette, nan_color: "#00000000" })
  if (scale) properties[scale.property] = scale.property in data ? { field: scale.property, transform: mapper } : mapper
  // Labels must fit in their cells, which do not grow with the type, and which shrink on a phone.
  const size = Math.min(Math.round(0.88 * look.em), innerWidth < 480 ? 9 : 14)
  if (glyph === "Text") Object.assign(properties, { text_font: look.font, text_font_size: `${size}px` })
  return new Models.GlyphRenderer({ glyph: new Models[glyph](properties), data_source: new Models.ColumnDataSource() })
}

function setLayer(renderer, { style, data, scale }) {
  const { glyph } = renderer
  renderer.data_source.data = data
  if (scale) {
    const mapper = glyph[scale.property].transform ?? glyph[scale.property]
    mapper.setv({ palette: scale.palette, low: scale.low, high: scale.high })
  }
  // A glyph would take the same constants for new ones, and work all its rows out again.
  const [before] = glyph.tags
  if (before !== JSON.stringify(style)) glyph.setv({ ...style, tags: [JSON.stringify(style)] })
}
