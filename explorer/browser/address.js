// The address holds the settings. A new view or lesson step is a new entry in the history, and a slider's move is not.

// In milliseconds. Browsers limit how often the address may change.
const ADDRESS_REST = 150
// A notebook's page has no address, so its link is one for `dyadic explore`.
const USUAL_HOME = "http://localhost:5006/explorer"

class Address {
  #isOurs
  #timer = null
  #written = 0 // when the address last changed
  #returned = 0 // the number of the message that the last Back or Forward sent

  // The address of a notebook is not ours to change, and nor is that of a saved page, which may be shown inside another.
  constructor(tab, isOurs) {
    this.#isOurs = isOurs
    this.query = isOurs ? location.search.slice(1) : ""
    if (!isOurs) return
    addEventListener("popstate", () => {
      clearTimeout(this.#timer)
      this.query = location.search.slice(1)
      tab.player.stop()
      tab.request({ type: "open", query: this.query })
      this.#returned = tab.sent
    })
  }

  get link() {
    return `${this.#isOurs ? location.href.split(/[?#]/)[0] : USUAL_HOME}?${this.query}`
  }

  show(query) {
    this.query = query
    clearTimeout(this.#timer)
    if (!this.#isOurs || location.search === `?${query}`) return
    const write = () => {
      this.#written = performance.now()
      history.replaceState(null, "", this.link)
    }
    const wait = this.#written + ADDRESS_REST - performance.now()
    if (wait > 0) this.#timer = setTimeout(write, wait)
    else write()
  }

  // The entry that is `left` keeps the state that it had last.
  move({ number, left, link }) {
    if (!this.#isOurs || number < this.#returned) return
    clearTimeout(this.#timer)
    this.query = link
    history.replaceState(null, "", `?${left}`)
    history.pushState(null, "", `?${link}`)
  }
}
