// Swaps pictures that Python drew. A panel lists its frames with its last slider fastest.
(() => {
  const root = document.currentScript.parentElement;
  const panels = JSON.parse(root.querySelector('[type="application/json"]').textContent);
  const images = root.querySelectorAll("img");
  const inputs = [...root.querySelectorAll("input")];

  function show() {
    for (const input of inputs) {
      const text = input.dataset.texts.split(" ")[input.valueAsNumber];
      input.nextElementSibling.textContent = text;
      input.setAttribute("aria-valuetext", text);
    }
    panels.forEach((panel, position) => {
      let frame = 0;
      for (const name of panel.sliders) {
        const input = inputs.find((candidate) => candidate.name === name);
        frame = frame * (Number(input.max) + 1) + input.valueAsNumber;
      }
      images[position].src = panel.frames[frame];
    });
  }

  for (const input of inputs) {
    input.disabled = false;
    input.addEventListener("input", show);
  }
  show();
})();
