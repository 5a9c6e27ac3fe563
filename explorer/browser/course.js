// A course: each step of a lesson has files of its own, which are loaded when they are needed.

// In milliseconds: how long after a step has opened the files that may be needed next are fetched.
const FETCH_AHEAD = 1000

// `lessons` has each lesson's name and steps. A step is the file that opens it, and the file with the rest, if any.
function showCourse(lessons, plotly) {
  const loading = new Map()

  // A page that is opened from a folder may load a script, but may not fetch data.
  const load = (file) => {
    const failed = () => {
      loading.delete(file)
      const name = file.split("?")[0]
      throw new MissingRecording(`The file ${name} could not be loaded. Check the network, or unpack the whole zip file.`)
    }
    if (!loading.has(file)) loading.set(file, loadScript(file).then(({ target }) => target.recorded, failed))
    return loading.get(file)
  }
  const waitFor = (file) => {
    document.querySelector(".status")?.replaceChildren("Loading…")
    return load(file)
  }

  const recordingFor = async ({ lesson, page }) => {
    const steps = new Map(lessons).get(lesson) ?? lessons[0][1]
    const place = Math.min(Math.max(parseInt(page) || 1, 1), steps.length) - 1
    const [first, later] = steps[place]
    const recording = await Recording.of(await waitFor(first), () => waitFor(later))
    // A file that fails to come now is asked for again when it is needed.
    const ahead = [later, steps[place + 1]?.[0]].filter(Boolean)
    setTimeout(() => Promise.allSettled(ahead.map(load)), FETCH_AHEAD)
    return recording
  }
  play(new Playback(recordingFor, plotly))
}
