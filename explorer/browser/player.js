// Playing. A Player has no step of its own: each tick is a gesture, from the step that the screen shows.

class Player {
  #tab
  #playing = null // the setting that is being played, when its next step is due, and whether it has made one
  #timer

  constructor(tab) {
    this.#tab = tab
    tab.root.addEventListener("click", ({ target }) => {
      const move = target.closest("[data-move]")?.dataset.move
      if (move) this.move(move)
    })
    tab.root.addEventListener("input", ({ target }) => {
      if (target.matches(".player input")) this.#go(+target.value, false)
    })
  }

  // The Player in sight, if any.
  get element() {
    return this.#tab.root.querySelector(".player")
  }

  // "first", "previous", "play", "next" or "last".
  move(move) {
    const slider = this.element?.querySelector("input")
    if (!slider) return
    if (move !== "play")
      this.#go({ first: 0, previous: slider.value - 1, next: +slider.value + 1, last: +slider.max }[move], false)
    else if (this.#playing) this.stop()
    else {
      this.#playing = { setting: this.element.dataset.player, due: 0, hasMoved: false }
      this.follow()
    }
  }

  stop() {
    this.#playing = null
    clearTimeout(this.#timer)
    this.element?.removeAttribute("data-playing")
  }

  // Called after each frame. The next step waits until the last is on screen, so that no tick can come late.
  follow() {
    const playing = this.#playing
    if (!playing) return
    if (this.element?.dataset.player !== playing.setting) return this.stop()
    this.element.setAttribute("data-playing", "")
    clearTimeout(this.#timer)
    if (!this.#tab.isCurrent || this.#tab.root.querySelector(".outdated .player")) return
    const { value, max } = this.element.querySelector("input")
    const isAtEnd = +value >= +max
    if (isAtEnd && (playing.hasMoved || +max === 0)) return this.stop()
    const { interval, stride } = this.element.dataset
    this.#timer = setTimeout(() => {
      Object.assign(playing, { due: performance.now() + +interval, hasMoved: true })
      this.#go(isAtEnd ? 0 : +value + +stride, true)
    }, playing.due - performance.now())
  }

  #go(step, keepsPlaying) {
    const { player: setting, noneIsEnd, steps } = this.element.dataset
    const slider = this.element.querySelector("input")
    slider.value = step
    // A recording may hold only some of the steps, and then lists them.
    const chosen = steps?.split(" ")[slider.value] ?? slider.value
    const value = noneIsEnd !== undefined && slider.value === slider.max ? "auto" : chosen
    this.#tab.act({ name: "set", values: { [setting]: value } }, { name: setting, keepsPlaying })
  }
}
