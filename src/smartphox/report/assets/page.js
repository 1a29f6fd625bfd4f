'use strict';

const chooser = document.getElementById('method');
const tip = document.getElementById('tip');

function showChosenMethod() {
  for (const section of document.querySelectorAll('section[data-method]')) {
    section.hidden = section.dataset.method !== chooser.value;
  }
}

// `mapping` is "low high fromPixel toPixel".
function valueAt(mapping, pixel) {
  const [low, high, from, to] = mapping.split(' ').map(Number);
  const decimals = Math.max(0, Math.ceil(2 - Math.log10(high - low)));
  return (low + (pixel - from) / (to - from) * (high - low)).toFixed(decimals);
}

// The drawn point of a line or a cloud that is nearest to the pointer.
function describeNearest(svg, event) {
  const at = new DOMPoint(event.clientX, event.clientY).matrixTransform(svg.getScreenCTM().inverse());
  let nearest = null;
  let least = 20;
  for (const path of svg.querySelectorAll('path[data-name]')) {
    for (const [, x, y] of path.getAttribute('d').matchAll(/[ML]([\d.]+) ([\d.]+)/g)) {
      const distance = Math.hypot(x - at.x, y - at.y);
      if (distance < least) [least, nearest] = [distance, {name: path.dataset.name, x, y}];
    }
  }
  if (!nearest) return '';
  const axes = svg.dataset;
  if (!axes.x) return nearest.name;
  return `${nearest.name}\n${axes.xLabel}: ${valueAt(axes.x, nearest.x)}\n${axes.yLabel}: ${valueAt(axes.y, nearest.y)}`.trim();
}

function showTip(event) {
  const svg = event.target.closest?.('svg');
  tip.textContent = svg ? event.target.dataset.tip ?? describeNearest(svg, event) : '';
  tip.hidden = !tip.textContent;
  tip.style.left = `${Math.min(event.clientX + 12, document.documentElement.clientWidth - tip.offsetWidth)}px`;
  tip.style.top = `${event.clientY + 14}px`;
}

// Says so above each table that goes on beyond its box.
function showScrollCue(box) {
  const hidden = [
    box.scrollWidth > box.clientWidth + 1 && 'sideways for more columns \u2192',
    box.scrollHeight > box.clientHeight + 1 && 'down for more rows \u2193',
  ].filter(Boolean);
  box.previousElementSibling.textContent = hidden.length ? `Scroll ${hidden.join(' and ')}` : '';
}

// In a frame that was given the page as text, a plain link would load the page around the frame.
function followLink(event) {
  const target = document.getElementById(event.currentTarget.getAttribute('href').slice(1));
  event.preventDefault();
  target.querySelector(':scope > details')?.setAttribute('open', '');
  target.scrollIntoView();
}

// Dark blue to yellow, as the figures' maps are.
function shade(fraction) {
  const stops = [[24, 40, 110], [40, 150, 150], [240, 210, 50]];
  const stop = Math.floor(1.999 * fraction);
  return `rgb(${stops[stop].map((from, c) => from + (stops[stop + 1][c] - from) * (1.999 * fraction - stop))})`;
}

// Each frame has two hexadecimal digits a cell: 0 if it is left out, else 1 to 127 from the lowest
// ratio to the highest, plus 128 if it is chosen.
function startFilm(box) {
  const film = JSON.parse(box.dataset.frames);
  const [grid, key, slider, output, svg] = ['.cells', '.key', 'input', 'output', 'svg'].map(part => box.querySelector(part));
  const cells = Array.from({length: film.frames[0].cells.length / 2}, () => grid.appendChild(document.createElement('i')));
  Object.assign(grid.style, {gridTemplateColumns: `repeat(${film.columns}, 1fr)`, aspectRatio: film.aspect, width: `${Math.min(380, 320 * film.aspect)}px`});
  key.append(`Ratio ${film.low.toFixed(2)}`, document.createElement('span'), film.high.toFixed(2));
  const cursor = svg.appendChild(document.createElementNS(svg.namespaceURI, 'path'));
  cursor.setAttribute('stroke', '#a33d00');
  const [low, high, from, to] = svg.dataset.x.split(' ').map(Number);
  const [bottom, top] = svg.dataset.y.split(' ').slice(2);
  const show = () => {
    const frame = film.frames[slider.value];
    cells.forEach((cell, i) => {
      const code = parseInt(frame.cells.slice(2 * i, 2 * i + 2), 16);
      cell.className = code > 127 ? 'chosen' : '';
      cell.style.background = code ? shade((code % 128 - 1) / 126) : '';
    });
    cursor.setAttribute('d', `M${from + (frame.t - low) / (high - low) * (to - from)} ${top}V${bottom}`);
    output.textContent = frame.text;
  };
  slider.max = film.frames.length - 1;
  slider.value = film.frames.length >> 1;
  slider.addEventListener('input', show);
  show();
}

document.querySelectorAll('.film').forEach(startFilm);
const resizes = new ResizeObserver(entries => entries.forEach(entry => showScrollCue(entry.target)));
for (const box of document.querySelectorAll('.scroll')) {
  showScrollCue(box);
  resizes.observe(box);
}
for (const link of document.querySelectorAll('nav a')) link.addEventListener('click', followLink);
chooser?.addEventListener('change', showChosenMethod);
if (chooser) window.addEventListener('pageshow', showChosenMethod);
document.addEventListener('pointermove', showTip);
window.addEventListener('beforeprint', () => {
  const folded = document.querySelectorAll('details:not([open])');
  for (const details of folded) details.open = true;
  window.addEventListener('afterprint', () => folded.forEach(details => { details.open = false; }), {once: true});
});
