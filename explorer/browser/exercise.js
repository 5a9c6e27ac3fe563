// "Try to beat it", from the table of recording/exercise.py. Rectangles go by their numbers in it, and 0 is the square.

const ARROWS = { ArrowLeft: [0, -1], ArrowRight: [0, 1], ArrowDown: [1, -1], ArrowUp: [1, 1] }

class Exercise {
  #table

  constructor(table) {
    this.#table = table
  }

  // The local settings that this gesture changes, or null if it is not one of the exercise's.
  valuesAfter(local, { name, axis, x, y }) {
    if (name === "choose") return this.#choosing([x, y].map((place) => +place.toFixed(9)))
    if (name !== "cut") return null
    const { spelling, cells, chosen } = this.#read(local)
    const [start, stop] = axis === null ? chosen.parent : [chosen.place, chosen.place + 1]
    if (axis !== null && !this.#canCut(cells, chosen, axis)) return { mine: local.mine }
    return { mine: spelling.slice(0, start) + (axis === null ? "-" : `${"xy"[axis]}--`) + spelling.slice(stop) }
  }

  // Puts the student's cells in the recorded `page` and `frame`, and returns any messages.
  show(local, page, frame) {
    const { cells, chosen, point } = this.#read(local)
    const numbers = cells.map(({ number }) => number)
    const sum = (column, of = numbers) => of.reduce((total, number) => total + this.#table[column][number], 0)
    const panel = (name) => page.querySelector(`[data-panel=${name}]`)

    for (const button of page.querySelectorAll("[data-gesture]")) {
      const { name, axis } = JSON.parse(button.dataset.gesture)
      if (name === "cut") button.disabled = axis === null ? cells.length === 1 : !this.#canCut(cells, chosen, axis)
    }
    if (frame.plots.cells) {
      this.#showCells(frame, numbers, chosen.number, point)
      showSize(panel("cells"), cells.length, sum("coefficients"))
    }
    if (panel("score")) showScore(panel("score"), sum("misfit"), sum("penalty"), sum("misfit", [0]), sum("penalty", [0]))
    if (panel("gap")) panel("gap").querySelector("h2").textContent = this.#verdict(sum("misfit") + sum("penalty"))
    return cells.length > this.#table.mostCuts ? [this.#table.words.full] : []
  }

  // The spelling is that of views/selection/handmade.py, and is mended in the same way.
  #read({ mine, cx, cy }) {
    const letters = [...mine.replace(/[^xy-]/g, "")].values()
    const next = () => letters.next().value ?? "-"
    const cells = []
    let spelling = ""
    const visit = (number, parent) => {
      const own = [spelling.length]
      const letter = next()
      const halves = this.#halves(number, "xy".indexOf(letter))
      if (halves) {
        spelling += letter
        for (const half of halves) visit(half, own)
      } else {
        for (let skipped = letter === "-" ? 0 : 2; skipped; ) skipped += next() === "-" ? -1 : 1
        cells.push({ number, place: spelling.length, parent: parent ?? own })
        spelling += "-"
      }
      own.push(spelling.length)
    }
    visit(0, null)
    const point = [+cx, +cy].slice(0, this.#table.lower.length)
    return { spelling, cells, point, chosen: cells.find(({ number }) => this.#holds(number, point)) ?? cells[0] }
  }

  #halves(number, axis) {
    const halves = this.#table.halves[axis]?.slice(2 * number, 2 * number + 2)
    return halves?.[0] >= 0 ? halves : null
  }

  // The cells come in order, so a point on a cut is found on its lower side.
  #holds(number, point) {
    const { lower, upper } = this.#table
    return point.every((place, axis) => lower[axis][number] <= place && place <= upper[axis][number])
  }

  #canCut(cells, chosen, axis) {
    return this.#halves(chosen.number, axis) !== null && cells.length <= this.#table.mostCuts
  }

  #choosing(point) {
    return Object.fromEntries(this.#table.lower.map((_, axis) => [["cx", "cy"][axis], `${point[axis]}`]))
  }

  #showCells(frame, numbers, chosen, point) {
    const { layers, axes, lower, upper } = this.#table
    const marked = numbers.length > 1 ? [chosen] : []
    const names = layers.map(({ layer, owners, isMark }, i) => {
      const shown = new Set(isMark ? marked : numbers)
      const rows = owners?.flatMap((owner, row) => (shown.has(owner) ? [row] : []))
      const name = `${this.#table.best} ${i} ${rows}`
      frame.parts[name] = withRows(layer, rows)
      return name
    })
    const keys = Object.entries(ARROWS).flatMap(([key, [axis, direction]]) => {
      if (axis >= point.length) return []
      const beyond = point.map((place, i) => (i === axis ? (direction > 0 ? upper : lower)[i][chosen] + direction * 1e-9 : place))
      const number = numbers.find((number) => this.#holds(number, beyond))
      if (number === undefined) return []
      const centre = point.map((_, i) => (lower[i][number] + upper[i][number]) / 2)
      return [[key, { name: "set", values: this.#choosing(centre) }]]
    })
    frame.plots.cells = { ...frame.plots.cells, layers: names, axes, keys: Object.fromEntries(keys) }
  }

  #verdict(score) {
    const { best, words } = this.#table
    const gap = score - best
    return gap > 1e-6 ? words.above.replace("{}", gap >= 0.05 ? spellCost(gap) : words.tiny) : words.matched
  }
}

// The layer with only these rows, or with all if there is no list of them. Its arrays are plain, to travel as JSON.
function withRows(layer, rows) {
  const plain = (value) => (typeof value === "object" ? Array.from(value, plain) : value)
  const kept = (column) => plain(rows ? rows.map((row) => column[row]) : column)
  const columns = (table) => Object.fromEntries(Object.entries(table).map(([name, column]) => [name, kept(column)]))
  const { rows: details, ...spans } = layer.hover ?? {}
  const hover = details && { ...columns(spans), rows: details.map(([name, column]) => [name, kept(column)]) }
  return { ...layer, data: columns(layer.data), hover: hover ?? layer.hover }
}

function spellCost(cost) {
  return (+cost.toFixed(1)).toLocaleString("en-US", { minimumFractionDigits: 1 })
}

function showSize(panel, cells, coefficients) {
  const counts = { cell: cells, coefficient: coefficients }
  const counted = (_, noun) => `${counts[noun].toLocaleString("en-US")} ${noun}${counts[noun] === 1 ? "" : "s"}`
  for (const note of panel.querySelectorAll(".note"))
    note.textContent = note.textContent.replace(/\d[\d,]* (cell|coefficient)s?/g, counted)
}

// The four bars of views/selection/contest.py. Their terms are rounded first, so that the figures add up on screen.
function showScore(panel, ...terms) {
  const [misfit, penalty, uncutMisfit, uncutPenalty] = terms.map((term) => +term.toFixed(1))
  const uncut = uncutMisfit + uncutPenalty
  const full = Math.max(misfit + penalty, 1.05 * uncut) || 1
  const rows = [[misfit], [penalty], [misfit, penalty], [uncut]]
  panel.querySelectorAll(".bar").forEach((bar, row) => {
    bar.querySelector("p").lastChild.textContent = spellCost(rows[row][0] + (rows[row][1] ?? 0))
    bar.querySelectorAll("i").forEach((part, i) => (part.style.width = `${((100 * rows[row][i]) / full).toFixed(2)}%`))
  })
}
