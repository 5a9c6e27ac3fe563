// The mouse on a plot: a click, a brush, panning, zooming, and the values under it. A finger only taps and brushes.

// In pixels: a press that moves further than this is a drag. However long it lasts, a shorter one is a click.
const DRAG = 5
// As shares of the square: how far apart a brush leaves its dabs, and the narrowest window.
const BRUSH_STEP = 0.02
const NARROWEST = 1e-8

function followPointer(plot, display) {
  const box = plot.element
  let press = null

  const placeOf = (event, window = plot.window) => {
    const { left, bottom, width, height } = plot.frame
    const shares = [(event.clientX - left) / width, (bottom - event.clientY) / height]
    const place = shares.map((share, side) => window[side][0] + share * (window[side][1] - window[side][0]))
    return { x: place[0], y: place[1], place, isInside: shares.every((share) => 0 <= share && share <= 1) }
  }
  const dab = ({ x, y }) => {
    press.dabbed = [x, y]
    display.act({ ...plot.spec.brush, x, y })
  }

  box.addEventListener("pointerdown", (event) => {
    if (event.button || !plot.isReady || !placeOf(event).isInside) return
    press = { event, window: plot.window, isDrag: false }
    box.setPointerCapture(event.pointerId)
    if (plot.spec.brush) dab(placeOf(event))
  })

  box.addEventListener("pointermove", (event) => {
    if (!plot.isReady) return
    const here = placeOf(event)
    display.tell(!press && here.isInside && event.pointerType !== "touch" ? readings(plot, here) : [], event)
    if (!press) return
    press.isDrag ||= Math.hypot(event.clientX - press.event.clientX, event.clientY - press.event.clientY) > DRAG
    if (plot.spec.brush) {
      for (
        let far;
        here.isInside && (far = Math.hypot(here.x - press.dabbed[0], here.y - press.dabbed[1])) >= BRUSH_STEP;
      ) {
        const [x, y] = press.dabbed.map((from, side) => from + ((here.place[side] - from) * BRUSH_STEP) / far)
        dab({ x, y })
      }
    } else if (press.isDrag && event.pointerType !== "touch") {
      const [from, to] = [press.event, event].map((end) => placeOf(end, press.window).place)
      display.zoom(
        plot,
        press.window.map((span, side) => inSquare(span.map((end) => end + from[side] - to[side]))),
      )
    }
  })

  box.addEventListener("pointerup", (event) => {
    if (press && !press.isDrag && plot.click) display.act(clickGesture(plot, placeOf(press.event)))
    // A finger cannot hover, so a tap that has nothing else to do reads the values.
    else if (press && !press.isDrag && !plot.spec.brush && event.pointerType === "touch")
      display.tell(readings(plot, placeOf(event)), event)
    press = null
  })
  box.addEventListener("pointercancel", () => (press = null))
  box.addEventListener("pointerleave", (event) => event.pointerType !== "touch" && display.tell([], event))

  const wheel = (event) => {
    if (!plot.isReady || !plot.spec.zoom || !placeOf(event).isInside) return
    event.preventDefault()
    const { place } = placeOf(event)
    const pixels = event.deltaY * (event.deltaMode ? 40 : 1)
    const factor = Math.exp(Math.min(Math.max(pixels / 600, -0.7), 0.7))
    const window = plot.window.map((span, side) =>
      inSquare(span.map((end) => place[side] + (end - place[side]) * factor)),
    )
    if (window.every(([low, high]) => high - low >= NARROWEST)) display.zoom(plot, window)
    display.tell([], event)
  }
  box.addEventListener("wheel", wheel, { passive: false })
}

// The span, moved and if need be shortened to lie within [0, 1].
function inSquare([low, high]) {
  const length = Math.min(high - low, 1)
  const start = Math.min(Math.max(low, 0), 1 - length)
  return [start, start + length]
}

function clickGesture({ click, frame, window }, { x, y }) {
  if (click.gesture) return { ...click.gesture, x, y }
  const [across, up] = [frame.width, frame.height].map((pixels, side) => pixels / (window[side][1] - window[side][0]))
  const distances = click.x.map((_, i) => Math.hypot(across * (click.x[i] - x), up * (click.y[i] - y)))
  return click.gestures[distances.indexOf(Math.min(...distances))]
}

// The columns of the tile at this place. A triangle has none above its diagonal.
function tileReadings(headings, x, y) {
  const [across, up] = [x, 1 - y].map((place) => Math.min(Math.floor(place * headings.length), headings.length - 1))
  const name = (tile) => headings[tile][2]
  if (across >= up) return across === up ? [["Density of", name(across)]] : []
  return [
    ["Across", name(across)],
    ["Up", name(up)],
  ]
}

// Rows of a name and a value, for whatever lies at this place.
function readings(plot, { x, y }) {
  if (plot.spec.shape === "grid") return tileReadings(plot.spec.axes[0].headings, x, y)
  const { axes, window } = plot
  const at = (side, place) => spellPlace(axes[side], place, (window[side][1] - window[side][0]) / 3)
  const span = (side, low, high) => {
    const [from, to] = [low, high].map((place) => spellPlace(axes[side], place, (high - low) / 10))
    return [axes[side].name, `${from} to ${to}`]
  }
  return plot.layers.flatMap(({ data, hover }) => {
    if (hover?.rows) {
      const { left, right, bottom, top } = { ...data, ...hover }
      const i = left.findIndex((_, i) => left[i] <= x && x <= right[i] && (!top || (bottom[i] <= y && y <= top[i])))
      if (i < 0) return []
      const sides = [span(0, left[i], right[i]), ...(top ? [span(1, bottom[i], top[i])] : [])]
      return [...sides, ...hover.rows.map(([name, values]) => [name, spell(values[i])])]
    }
    if (hover?.quantity) {
      const shares = (i) => [(x - data.x[i]) / data.dw[i], (y - data.y[i]) / data.dh[i]]
      const i = data.x.findLastIndex((_, i) => shares(i).every((share) => 0 <= share && share < 1))
      if (i < 0) return []
      const pixels = (hover.values || data.image)[i]
      const [column, row] = shares(i).map((share) => Math.floor(share * pixels.shape[0]))
      const value = pixels[row * pixels.shape[1] + column]
      return Number.isNaN(value)
        ? []
        : [
            [axes[0].name, at(0, x)],
            [axes[1].name, at(1, y)],
            [hover.quantity, spell(value)],
          ]
    }
    const heights = (hover?.readings ?? []).flatMap((name, line) => {
      const xs = data.xs[line]
      const i = xs.reduce((best, place, i) => (Math.abs(place - x) < Math.abs(xs[best] - x) ? i : best), 0)
      const value = valueAt(axes[1], data.ys[line][i])
      const isZero = !axes[1].log && Math.abs(value) < 1e-12 * Math.abs(axes[1].values[1] - axes[1].values[0])
      return name && Number.isFinite(value) ? [[`${name} at ${at(0, xs[i])}`, spell(isZero ? 0 : value)]] : []
    })
    return heights
  })
}
