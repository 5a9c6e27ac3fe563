// A tab sends gestures to its `model`, and shows the frames that come back. That is a server, or else a Playback.

// In milliseconds: how long a zoom must rest before the server hears of it.
const ZOOM_REST = 200

class Tab {
  connection = null
  #sent = 0 // how many messages that call for a frame
  #followed = 0
  #waiting = []
  #zoom = null
  #isBusy = true
  #replies = new Map()
  #early = new Map() // messages that have overtaken another, by their serial numbers
  #nextSerial = 0
  #model

  constructor(model, root) {
    this.#model = model
    this.root = root
    this.display = root.display = new Display(root, this)
    this.address = new Address(this, !(model.in_notebook || model.is_saved))
    this.player = new Player(this)
    followControls(this)
    if (!model.in_notebook) followKeys(this)
    model.on("msg:custom", (text) => this.#receiveInOrder(JSON.parse(text)))
    this.request({ type: "open", query: this.address.query, first: true })
  }

  // Whether the screen has followed all that the user did.
  get isCurrent() {
    return this.#followed === this.#sent && !this.#waiting.length
  }

  get sent() {
    return this.#sent
  }

  // Gestures wait while the server is following others, so a drag builds no queue: of its moves, only the last is kept.
  act(gesture, drag = null) {
    if (!drag?.keepsPlaying) this.player.stop()
    if (drag?.name !== "zoom") this.#tellZoom()
    if (drag && this.#waiting.at(-1)?.drag?.name === drag.name) this.#waiting.pop()
    this.#waiting.push({ gesture, drag })
    if (this.#followed === this.#sent) this.#flush()
  }

  zoomed(window) {
    clearTimeout(this.#zoom?.timer)
    this.#zoom = { window, timer: setTimeout(() => this.#tellZoom(), ZOOM_REST) }
    this.#showState()
  }

  // A message that calls for a frame, after all that was done before it.
  request(message) {
    this.#tellZoom()
    this.#flush()
    this.#sendNumbered(message)
  }

  // A message that has a reply of this type instead.
  ask(message, type) {
    this.send(message)
    return new Promise((done) => this.#replies.set(type, [...(this.#replies.get(type) ?? []), done]))
  }

  send(message) {
    this.#model.send_msg(JSON.stringify(message))
  }

  savePicture(name) {
    const plot = this.display.plots.get(name)
    // Only the browser knows how a picture in 3-D has been turned, and a recording has no server to draw a figure.
    if (plot instanceof Relief || this.#model.is_recorded)
      plot.png().then((blob) => download("dyadic-figure.png", blob))
    else saveFile(this, "png", [name])
  }

  async plotlyAddress() {
    return this.#model.plotly || (await this.ask({ type: "plotly" }, "plotly")).address
  }

  #tellZoom() {
    if (!this.#zoom) return
    const { window, timer } = this.#zoom
    clearTimeout(timer)
    this.#zoom = null
    // Digits enough for a thousandth of each side.
    const ends = window.flatMap((span) => span.map((end) => end.toFixed(3 - Math.floor(Math.log10(span[1] - span[0])))))
    const zoom = ends.map((end) => end.replace(/\.?0+$/, "")).join("_")
    this.act({ name: "set", values: { zoom: zoom === "0_1_0_1" ? "" : zoom } }, { name: "zoom", keepsPlaying: true })
  }

  #flush() {
    const gestures = this.#waiting.splice(0).map(({ gesture }) => gesture)
    if (gestures.length) this.#sendNumbered({ type: "gestures", gestures })
  }

  #sendNumbered(message) {
    this.send({ ...message, number: ++this.#sent })
    this.#showState()
  }

  #receiveInOrder(message) {
    // A notebook keeps the order, and can show a page that has sent messages before.
    if (this.#model.in_notebook) this.#nextSerial = message.serial
    this.#early.set(message.serial, message)
    while (this.#early.has(this.#nextSerial)) {
      const next = this.#early.get(this.#nextSerial)
      this.#early.delete(this.#nextSerial++)
      this.#receive(next)
    }
  }

  #receive(message) {
    this.connection?.heard()
    if (message.type === "frame") this.#show(message)
    else if (message.type === "moved") this.#move(message)
    else if (message.type === "file") download(message.name, new Blob([bytesOf(message.bytes)]))
    else this.#replies.get(message.type)?.shift()?.(message)
  }

  // Another view or step starts at its top.
  #move(message) {
    this.address.move(message)
    this.root.querySelector("main").scrollTop = 0
  }

  #show(frame) {
    this.#followed = frame.followed
    this.#isBusy = frame.busy
    const { isCurrent } = this
    // The server can start on the next move while this one is painted.
    if (this.#followed === this.#sent) this.#flush()
    this.display.show(frame, !isCurrent || this.#zoom !== null)
    showSidebar(this.root)
    if (isCurrent) {
      showValues(this.root)
      this.address.show(frame.link)
    }
    this.player.follow()
    this.#showState()
  }

  // "done" says that nothing is left to come, for a screen reader and for whoever drives the page from a program.
  async #showState() {
    const setState = (state) =>
      Object.assign(this.root, { ariaBusy: `${state !== "done"}` }).setAttribute("data-state", state)
    const turn = (this.turn = {})
    setState("working")
    await this.display.drawn
    if (turn === this.turn && this.isCurrent && !this.#isBusy && !this.#zoom) setState("done")
  }
}
