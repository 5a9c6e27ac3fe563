// Files on their way to the server, and asking for one from it.

// A file goes in pieces of this many bytes, two at a time, so that it fits any server's limit and holds nothing up.
const PIECE = 192 * 1024

async function upload(tab, input) {
  const [file] = input.files
  const mostBytes = +input.dataset.mostBytes
  input.value = "" // so that the same file can be chosen again
  if (!file) return
  const bar = element("progress", { max: file.size || 1, value: 0, ariaLabel: "Upload" })
  const notice = element("p", { className: "toast" }, `Sending ${file.name} `, bar)
  tab.upload?.remove()
  tab.root.append((tab.upload = notice))
  try {
    let previous = null
    for (let start = 0; start < file.size && file.size <= mostBytes; start += PIECE) {
      const bytes = await base64Of(file.slice(start, start + PIECE))
      if (tab.upload !== notice) return // another file has been chosen since
      const received = tab.ask({ type: "piece", start, bytes }, "received")
      await previous
      previous = received
      bar.value = start
    }
    await previous
    if (tab.upload !== notice) return
    tab.player.stop()
    tab.request({ type: "upload", name: file.name, size: file.size })
    notice.remove()
  } catch {
    notice.textContent = `${file.name} could not be read from the disk. Choose it again.`
  }
}

function base64Of(blob) {
  return new Promise((done, onerror) => {
    const reader = Object.assign(new FileReader(), { onerror, onload: () => done(reader.result.split(",").at(-1)) })
    reader.readAsDataURL(blob)
  })
}

function saveFile(tab, file, pictures) {
  // No link says how these pictures are zoomed or turned.
  const windows = {}
  const cameras = {}
  for (const [name, plot] of tab.display.plots) {
    if (plot.spec.zoom === "own") windows[name] = plot.window
    if (plot instanceof Relief) cameras[name] = plot.viewpoint
  }
  tab.request({ type: "save", file, pictures, windows, cameras })
}
