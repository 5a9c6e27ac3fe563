// A saved page: one frame, whose pictures can still be zoomed and read.

function showSaved(root, frame, plotly) {
  const display = new Display(root, {
    act() {},
    zoomed() {},
    plotlyAddress: async () => plotly,
    savePicture: async (name) => download(`dyadic-${name}.png`, await display.plots.get(name).png()),
  })
  const plots = Object.entries(frame.plots).map(([name, plot]) => [name, { ...plot, click: null, brush: null }])
  display.show({ ...frame, plots: Object.fromEntries(plots) })
  root.display = display
  display.drawn.then(() => (root.dataset.state = "done"))
}
