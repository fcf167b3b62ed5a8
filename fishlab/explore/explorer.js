// Swaps the paths of a figure that Matplotlib drew. Nothing else draws.

function showFrame(root, frame) {
  for (const mark of root.querySelectorAll("[data-mark]")) {
    mark.querySelector("path").setAttribute("d", frame.paths[mark.dataset.mark] ?? "");
  }
  const readout = root.querySelector(".fishlab-readout");
  readout.textContent = frame.readout;
  readout.classList.toggle("fishlab-failed", Boolean(frame.failed));
}

function runWithKernel({ model, el }) {
  el.classList.add("fishlab-explorer");
  el.innerHTML = model.get("svg") + '<div class="fishlab-readout" role="status"></div>';
  const redraw = () => showFrame(el, model.get("frame"));
  model.on("change:frame", redraw);
  redraw();
}

async function runWithoutKernel(root) {
  const bytes = Uint8Array.from(atob(root.dataset.frames), (letter) => letter.charCodeAt(0));
  const unpacked = new Blob([bytes]).stream().pipeThrough(new DecompressionStream("gzip"));
  const { marks, readouts, captions } = await new Response(unpacked).json();
  const controls = root.querySelector(".fishlab-controls");
  const sliders = [...controls.querySelectorAll("input")];

  const redraw = () => {
    let frame = 0;
    sliders.forEach((slider, i) => {
      frame = frame * captions[i].length + slider.valueAsNumber;
      slider.nextElementSibling.textContent = captions[i][slider.value];
      slider.setAttribute("aria-valuetext", captions[i][slider.value]);
    });
    const paths = marks.map((mark) => mark.paths[mark.which[frame]]);
    showFrame(root, { paths, readout: readouts[frame] });
  };
  controls.addEventListener("input", redraw);
  // The site's theme turns the page on the left and right arrows unless a field has the focus.
  controls.addEventListener("keydown", (event) => event.stopPropagation());
  controls.querySelector("button").addEventListener("click", () => {
    for (const slider of sliders) slider.value = slider.defaultValue;
    redraw();
  });
  redraw();
  controls.hidden = false;
}
