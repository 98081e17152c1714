// sliders.py solved the spacing for every position of the sliders; this script only shows it.
for (const form of document.querySelectorAll(".sliders")) {
  const data = JSON.parse(form.querySelector("script").textContent);
  const inputs = [...form.querySelectorAll("input")];
  const [rate, length] = data.units;
  const shown = (value, digits = 3) => String(Number(value.toPrecision(digits)));
  const widest = Math.max(...data.spacings.flat(2).map((answer) => answer[0]));

  const sketch = (spacing, depth, drainDepth) => {
    const bottom = 1.25 * Math.max(...data.axes[2]);
    const y = (value) => 4 + (126 * value) / bottom;
    const half = 225 * Math.sqrt(spacing / widest);
    const table = (middle) =>
      `M${middle - half},${y(drainDepth)} A${half},${y(drainDepth) - y(depth)} 0 0 1 ${middle + half},${y(drainDepth)}`;
    const count = Math.ceil(240 / (2 * half));
    const middles = Array.from({ length: 2 * count + 1 }, (_, n) => 240 + 2 * half * (n - count));
    const base = data.base !== null && data.base < bottom ? y(data.base) : 130;
    return `<rect y="4" width="480" height="126" fill="#f3e9d8"/>
      <rect y="${y(drainDepth)}" width="480" height="${130 - y(drainDepth)}" fill="#cfe3f1"/>
      <rect y="${base}" width="480" height="${130 - base}" fill="#bbb"/>
      <path d="M0,4 H480" stroke="#222"/>
      <path d="${middles.map(table).join(" ")}" fill="#cfe3f1" stroke="#0072b2" stroke-width="1.5"/>
      ${middles.map((x) => `<circle cx="${x - half}" cy="${y(drainDepth)}" r="4" fill="#fff" stroke="#222"/>`).join("")}
      <path d="M${240 - half},133 v6 m0,-3 h${2 * half} m0,-3 v6" stroke="#222"/>
      <text x="240" y="149" text-anchor="middle" font-size="12">${shown(spacing)} ${length}; not to scale</text>`;
  };

  const beyond = (depth, drainDepth) => {
    if (!data.heads) return "";
    const head = (data.existingDepth ?? drainDepth) - depth;
    const [low, high] = data.heads;
    const outside = head < low || head > high;
    const moved = data.existingDepth && Math.abs(drainDepth - data.existingDepth) > 0.2 * data.existingDepth;
    return [
      outside && `A head of ${head.toFixed(2)} ${length} is outside the ${low.toFixed(2)} to ${high.toFixed(2)} observed, so the spacing is extrapolated.`,
      moved && "The drains lie at another depth than the existing ones, where the soil may differ.",
    ].filter(Boolean).join(" ");
  };

  const update = () => {
    const places = inputs.map((input) => Number(input.value));
    const values = places.map((place, axis) => data.axes[axis][place]);
    inputs.forEach((input, axis) => {
      const text = `${shown(values[axis], axis ? 3 : 4)} ${axis ? length : rate}`;
      form.elements[`${input.name}_shown`].value = text;
      input.setAttribute("aria-valuetext", text);
    });
    const [spacing, lower, upper, safe] = data.spacings[places[2]][places[1]][places[0]];
    const { interval } = form.elements;
    form.elements.spacing.value = spacing ? `${shown(spacing)} ${length}` : "No answer";
    interval.value = !spacing ? "here: the water table is too near the drains, or the drains lie below the permeable soil."
      : upper - lower < 1e-6 * spacing ? "apart"
      : `apart (${interval.dataset.title}: ${shown(lower)} to ${shown(upper)}); ${shown(safe)}\u00a0${length} is ${interval.dataset.safe}.`;
    form.elements.beyond.value = spacing ? beyond(values[1], values[2]) : "";
    form.querySelector("svg").innerHTML = spacing ? sketch(spacing, values[1], values[2]) : "";
  };

  inputs.forEach((input, axis) =>
    Object.assign(input, { min: 0, max: data.axes[axis].length - 1, defaultValue: data.start[axis] }),
  );
  form.addEventListener("input", update);
  form.addEventListener("reset", () => setTimeout(update));
  update();
  form.hidden = false;
}
