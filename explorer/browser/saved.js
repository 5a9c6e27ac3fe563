// A saved page: one recording, whose pictures can still be played, zoomed and read.

function showSaved(first, later, plotly) {
  const recording = Recording.of(first, () => later)
  play(Object.assign(new Playback(() => recording, plotly), { is_saved: true }))
}
