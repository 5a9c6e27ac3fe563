// The keyboard's shortcuts. Page Down and Page Up are what a presenter's remote sends, so no control may take them.

const TURNS = { n: 1, pagedown: 1, b: -1, pageup: -1 }
const MOVES = { " ": "play", ",": "previous", ".": "next" }

function followKeys(tab) {
  document.addEventListener("keydown", (event) => {
    if (event.ctrlKey || event.metaKey || event.altKey || tab.root.querySelector("dialog[open]")) return
    const action = actionOf(tab, event.key ?? "", event.composedPath()[0])
    if (!action) return
    event.preventDefault()
    action()
  })
}

function actionOf(tab, key, target) {
  const { root } = tab
  const name = key.toLowerCase()
  const isPresenting = Boolean(root.querySelector(".page.present"))
  const present = (on) => () => tab.act({ name: "set", values: { present: `${+on}` } })
  const menu = root.querySelector(".menu[open]")

  if (key.length === 1 && target.matches("input[type=text], textarea, select")) return null
  if (key === " " && target.matches("button, summary, input[type=checkbox], input[type=file]")) return null
  if (name in TURNS) return () => tab.act({ name: "turn", pages: TURNS[name], key: true })
  if (name in MOVES) return tab.player.element && (() => tab.player.move(MOVES[name]))
  if (name === "p") return present(!isPresenting)
  if (key === "Escape") return menu ? () => closeMenu(menu) : isPresenting && present(false)
  if (target.matches("input, textarea, select")) return null
  const gesture = [...tab.display.plots.values()].map(({ spec }) => spec.keys?.[key]).find(Boolean)
  return gesture && (() => tab.act(gesture))
}
