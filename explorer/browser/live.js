// The live page: the server's shell/tab.py answers the tab.

export function render({ model }) {
  const root = element("div", { className: model.in_notebook ? "explorer in-notebook" : "explorer" })
  if (!model.in_notebook)
    document.head.append(element("meta", { name: "viewport", content: "width=device-width, initial-scale=1" }))
  // A notebook cannot see into this shadow root, and would take what is typed here for its own shortcuts.
  if (model.in_notebook) root.dataset.lmSuppressShortcuts = "true"
  if (model.in_notebook) root.addEventListener("keydown", (event) => event.stopPropagation())
  root.tab = new Tab(model, root)
  if (!model.in_notebook) root.tab.connection = new Connection(root.tab, model)
  return root
}
