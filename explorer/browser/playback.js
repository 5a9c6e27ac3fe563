// Stands in for the server: it answers a Tab's messages with the frames of an archive from recording/archive.py.

// A change of any of these is a new entry in the browser's history.
const PLACE = ["view", "lesson", "page", "answer"]
// These go along from one step of a lesson to the next.
const LOOKS = ["theme", "present"]

async function inflated(base64) {
  const stream = new Blob([bytesOf(base64)]).stream().pipeThrough(new DecompressionStream("deflate"))
  return new Response(stream).text()
}

function settingsIn(query) {
  return Object.fromEntries(new URLSearchParams(query))
}

function picked(settings, names) {
  return Object.fromEntries(Object.entries(settings).filter(([name]) => names.includes(name)))
}

// The states of one file, by their links. Each has a frame, its routes, and the defaults of its `local` settings.
class Recording {
  #parts
  #laterParts

  // `laterParts()` gives the parts that no opening state needs, which may take a while.
  static async of({ table, parts }, laterParts) {
    const recording = Object.assign(new Recording(), JSON.parse(await inflated(table)))
    recording.#parts = parts
    recording.#laterParts = laterParts
    return recording
  }

  // Settles once all the parts of this state are at hand.
  async prepare(link) {
    if (!this.states[link].parts.every((name) => name in this.#parts)) Object.assign(this.#parts, await this.#laterParts())
  }

  part(name) {
    return inflated(this.#parts[name])
  }

  // The link of the state that has these settings, apart from its local ones.
  find(settings) {
    return Object.keys(this.states).find((link) => {
      const own = settingsIn(link)
      const names = Object.keys({ ...own, ...settings })
      return names.every((name) => name in this.states[link].local || own[name] === settings[name])
    })
  }

  // The link that a gesture leads to, if that was recorded. The second half of a double click may have its own route.
  route(link, { x, y, key, again, ...gesture }) {
    const routes = this.states[link].routes.flatMap((number) => this.routes[number])
    const holds = (box) => !box || (box[0] <= x && x <= box[2] && box[1] <= y && y <= box[3])
    const find = (wanted) => {
      const spelled = JSON.stringify(wanted)
      return routes.find(([made, , box]) => holds(box) && JSON.stringify(made) === spelled)?.[1]
    }
    return find({ ...gesture, again }) ?? find(gesture)
  }
}

// `recordingFor(settings)` gives the Recording that has them. `plotly` is the address of Plotly's script.
class Playback {
  is_recorded = true
  #recordingFor
  #recording
  #link = null // of the recorded state on screen
  #local = {} // the settings that no recorded frame depends on
  #notices = []
  #known = new Set() // the parts of the last frame
  #exercises = new Map()
  #queue = Promise.resolve()
  #serial = 0
  #listener

  constructor(recordingFor, plotly) {
    this.#recordingFor = recordingFor
    this.plotly = plotly
  }

  on(_, listener) {
    this.#listener = listener
  }

  send_msg(text) {
    this.#queue = this.#queue.then(() => this.#receive(JSON.parse(text))).catch(reportError)
  }

  get #state() {
    return this.#recording.states[this.#link]
  }

  // As the live page would spell it, so that the same link opens there too.
  get #query() {
    const settings = Object.entries({ ...settingsIn(this.#link), ...this.#local })
    return `${new URLSearchParams(settings.filter(([name, value]) => value !== this.#state.local[name]))}`
  }

  async #receive({ type, query, gestures, number }) {
    this.#notices = []
    try {
      if (type === "open") await this.#open(settingsIn(query))
      for (const gesture of gestures ?? []) await this.#follow(gesture, number)
    } catch (error) {
      if (!(error instanceof MissingRecording)) throw error
      if (this.#link === null) return void (document.querySelector(".explorer").textContent = error.message)
      this.#notices.push(error.message)
    }
    await this.#sendFrame(number)
  }

  // A link that names no view asks for a step as its lesson has it.
  async #open(settings) {
    const recording = await this.#recordingFor(settings)
    const found = settings.view && recording.find(settings)
    if (settings.view && !found)
      this.#notices.push("This link's settings were not recorded, so the step is shown as its lesson has it.")
    const link = found || (recording.openings[parseInt(settings.answer)] ?? recording.openings[""])
    await recording.prepare(link)
    this.#recording = recording
    this.#link = link
    const { local } = this.#state
    const given = found ? settings : { ...settingsIn(this.#link), ...picked(settings, [...LOOKS, "mine"]) }
    this.#local = { ...local, ...picked(given, Object.keys(local)) }
  }

  async #follow(gesture, number) {
    const { local } = this.#state
    const values = (await this.#exercise())?.valuesAfter(this.#local, gesture) ?? gesture.values ?? {}
    const [name] = Object.keys(values)
    if (name in local) {
      const isUndone = gesture.name === "toggle" && this.#local[name] === values[name]
      return Object.assign(this.#local, isUndone ? { [name]: local[name] } : values)
    }
    const link = this.#recording.route(this.#link, gesture)
    if (link === undefined) return
    const [before, after] = [this.#link, link].map(settingsIn)
    if (gesture.name !== "lesson" && PLACE.every((name) => before[name] === after[name])) {
      await this.#recording.prepare(link)
      this.#link = link
      this.#local = { ...this.#state.local, ...picked(this.#local, Object.keys(this.#state.local)) }
      return
    }
    const left = this.#query
    await this.#open({ ...after, ...picked(this.#local, LOOKS) })
    this.#send({ type: "moved", number, left, link: this.#query })
  }

  async #exercise() {
    const { exercise: name } = this.#state
    if (name && !this.#exercises.has(name))
      this.#exercises.set(name, new Exercise(unpacked(JSON.parse(await this.#recording.part(name)))))
    return this.#exercises.get(name)
  }

  async #sendFrame(followed) {
    const state = this.#state
    const names = state.parts.filter((name) => name !== state.exercise)
    const texts = await Promise.all(names.map((name) => (this.#known.has(name) ? null : this.#recording.part(name))))
    const frame = {
      plots: { ...state.plots },
      parts: Object.fromEntries(names.map((name, i) => [name, JSON.parse(texts[i])])),
    }
    this.#known = new Set(names)

    const page = element("template", { innerHTML: state.markup }).content.firstElementChild
    page.classList.toggle("dark", this.#local.theme === "dark")
    page.classList.toggle("present", this.#local.present === "1")
    const notices = [...this.#notices, ...((await this.#exercise())?.show(this.#local, page, frame) ?? [])]
    const messages = notices.map((words) => element("p", { className: "message", role: "alert" }, words))
    page.querySelector(".messages").prepend(...messages)

    const [left, right, bottom, top] = this.#local.zoom.split("_").map(Number)
    const isZoomed = left < right && bottom < top
    const window = isZoomed ? [[left, right], [bottom, top]] : WHOLE
    this.#send({ type: "frame", followed, link: this.#query, busy: false, markup: page.outerHTML, window, ...frame })
  }

  #send(message) {
    this.#listener(JSON.stringify({ serial: this.#serial++, ...message }))
  }
}

class MissingRecording extends Error {}

function play(playback) {
  const root = document.querySelector(".explorer")
  root.replaceChildren()
  root.tab = new Tab(playback, root)
}
