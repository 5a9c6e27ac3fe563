// Bringing the document in line with new markup, while keeping the elements that stay, and so their focus and drags.

// The user opens these and the Player sets that, so no markup says anything about them.
const LOCAL_ATTRIBUTES = ["open", "data-playing"]

function morphChildren(old, wanted) {
  const spare = new Map()
  for (const child of old.childNodes) spare.set(keyOf(child), [...(spare.get(keyOf(child)) ?? []), child])
  const pairs = [...wanted.childNodes].map((child) => [spare.get(keyOf(child))?.shift(), child])
  for (const child of [...spare.values()].flat()) child.remove()
  pairs.forEach(([kept, child], place) => {
    if (kept) morph(kept, child)
    if (old.childNodes[place] !== (kept ?? child)) old.insertBefore(kept ?? child, old.childNodes[place] ?? null)
  })
}

function keyOf(node) {
  return `${node.nodeName} ${node.dataset?.key ?? node.classList?.[0] ?? ""}`
}

function morph(old, wanted) {
  if (old.isEqualNode(wanted)) return
  if (old.nodeType !== Node.ELEMENT_NODE) {
    old.nodeValue = wanted.nodeValue
    return
  }
  for (const { name } of [...old.attributes]) {
    if (!wanted.hasAttribute(name) && !LOCAL_ATTRIBUTES.includes(name)) old.removeAttribute(name)
  }
  for (const { name, value } of wanted.attributes) {
    if (old.getAttribute(name) !== value) old.setAttribute(name, value)
  }
  // What is inside a plot's box belongs to the plot.
  if (!old.dataset.plot) morphChildren(old, wanted)
}

function element(name, properties = {}, ...children) {
  const made = Object.assign(document.createElement(name), properties)
  made.append(...children)
  return made
}
