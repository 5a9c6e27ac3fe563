// The controls of render/widgets.py. Each sends a gesture, and shows whatever the server's markup then says.

function followControls(tab) {
  const { root } = tab
  const set = (input, value, drag) => tab.act({ name: "set", values: { [input.dataset.setting]: value } }, drag)

  // A control that was used with the mouse gives up the focus, or Space would press it again.
  let byPointer = false
  root.addEventListener("pointerdown", () => (byPointer = true))
  root.addEventListener("keydown", () => (byPointer = false))
  const release = (control) => byPointer && control.blur()

  root.addEventListener("input", ({ target }) => {
    const { setting, stops } = target.dataset
    if (stops) set(target, stops.split(" ")[target.value], { name: setting })
  })

  root.addEventListener("change", ({ target }) => {
    const { setting, stops } = target.dataset
    if (target.type === "file") upload(tab, target)
    else if (target.type === "checkbox" && setting) set(target, `${+target.checked}`)
    else if (setting && !stops)
      set(target, target.value, setting === "speed" ? { name: setting, keepsPlaying: true } : null)
    if (!isForTyping(target) && !stops) release(target)
  })

  // A formula wraps in its box, but is one line, which Enter ends. Leaving the box is what tells of a change.
  root.addEventListener("keydown", (event) => {
    if (event.key !== "Enter" || event.target.type !== "textarea" || event.isComposing) return
    event.preventDefault()
    event.target.blur()
    event.target.focus()
  })

  root.addEventListener("click", (event) => {
    const control = event.target.closest("button, summary")
    for (const menu of root.querySelectorAll(".menu[open]")) {
      if (control !== menu.firstElementChild) closeMenu(menu)
    }
    if (event.target.matches("dialog")) event.target.close()
    if (!control) return
    const { gesture, save, tool, step } = control.dataset
    if (gesture) tab.act({ ...JSON.parse(gesture), again: event.detail > 1 })
    if (save)
      saveFile(
        tab,
        save,
        [...root.querySelectorAll("[data-picture]:checked")].map((box) => box.dataset.picture),
      )
    if (tool === "sidebar") toggleSidebar(root)
    if (tool === "link") copy(tab.address.link, root, "The link is copied.")
    if (step) copy(step, root, "The step is copied. Paste it into a lesson file.")
    release(control)
    const about = root.querySelector("dialog")
    if (tool === "about") about.open ? about.close() : about.showModal()
  })
}

function isForTyping(input) {
  return input.type === "text" || input.type === "textarea"
}

function closeMenu(menu) {
  if (menu.matches(":focus-within")) menu.getRootNode().activeElement.blur()
  menu.open = false
}

// An input that the user has touched no longer follows its attributes by itself.
function showValues(root) {
  for (const input of root.querySelectorAll("[data-setting], .player input")) {
    if (input.type === "checkbox") input.checked = input.defaultChecked
    else if (input.type === "select-one") {
      const place = [...input.options].findIndex((option) => option.defaultSelected)
      if (input.selectedIndex !== place) input.selectedIndex = place
    } else {
      const isBeingTyped = isForTyping(input) && input.matches(":focus") && input.shown === input.defaultValue
      if (!isBeingTyped && input.value !== input.defaultValue) input.value = input.defaultValue
      input.shown = input.defaultValue
    }
  }
}

// The screen says whether the sidebar is open. The user can say otherwise, until the screen changes its mind.
function showSidebar(root) {
  const { sidebar } = root.querySelector(".page").dataset
  if (sidebar !== root.dataset.sidebar) delete root.dataset.toggled
  root.dataset.sidebar = sidebar
}

function toggleSidebar(root) {
  root.dataset.toggled = root.querySelector("aside").offsetWidth ? "closed" : "open"
}

async function copy(text, root, confirmation) {
  try {
    await navigator.clipboard.writeText(text)
  } catch {
    // That interface is missing on plain http, which is how a class is served, and in a frame of a course's web space.
    const field = element("textarea", { value: text })
    document.body.append(field)
    field.select()
    document.execCommand("copy")
    field.remove()
  }
  const said = element("p", { className: "toast", role: "status" }, confirmation)
  root.append(said)
  setTimeout(() => said.remove(), 1500)
}
