"use strict";

const PLOT_OPTIONS = { displayModeBar: false, responsive: true };
// What the reader has chosen. It outlives a redraw of the live page.
const chosen = { paint: "Sun", day: 73 };

function drawFigures(root, view) {
  const draw = (which) => {
    for (const element of root.querySelectorAll("[data-plot]")) {
      const figure = view.figures[element.dataset.plot];
      if (which(figure)) Plotly.react(element, tracesOf(figure, view, element), structuredClone(figure.layout), PLOT_OPTIONS);
    }
    for (const button of root.querySelectorAll("[data-paint]")) {
      button.setAttribute("aria-pressed", button.dataset.paint === chosen.paint);
    }
  };
  for (const button of root.querySelectorAll("[data-paint]")) {
    button.onclick = () => {
      chosen.paint = button.dataset.paint;
      draw((figure) => figure.paints);
    };
  }
  const slider = root.querySelector("#day");
  if (slider) {
    const nameDay = () => (root.querySelector("#day-name").textContent = view.dayNames[chosen.day]);
    slider.value = chosen.day;
    slider.oninput = () => {
      chosen.day = Number(slider.value);
      nameDay();
      draw((figure) => figure.byDay);
    };
    nameDay();
  }
  draw(() => true);
}

function tracesOf(figure, view, element) {
  if (figure.paints) {
    // The camera's view is as wide as the plot, so a narrow plot needs a smaller model.
    const scene = figure.layout.scene;
    scene.fullSize ??= scene.aspectratio;
    const scale = Math.min(1, element.clientWidth / element.clientHeight / 1.45);
    scene.aspectratio = Object.fromEntries(Object.entries(scene.fullSize).map(([axis, size]) => [axis, size * scale]));
    const [skin, ...rest] = figure.data;
    return [{ ...skin, ...(figure.paints[chosen.paint] ?? figure.paints.Sun) }, ...rest];
  }
  if (!figure.byDay) return figure.data;
  const start = 24 * view.modelledDay[chosen.day];
  return figure.data.map((trace) => ({ ...trace, y: trace.y.slice(start, start + 24) }));
}

function element(tag, text = "", properties = {}) {
  return Object.assign(document.createElement(tag), { textContent: text }, properties);
}
