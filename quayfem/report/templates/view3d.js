// The 3D view. It fills triangles into a depth buffer itself, so it needs no WebGL and no network.
(async () => {
  const root = document.getElementById("view-3d");
  const data = JSON.parse(document.getElementById("view-3d-data").textContent);
  const unpack = async (text, Kind) => {
    const bytes = Uint8Array.from(atob(text), (letter) => letter.charCodeAt(0));
    const stream = new Blob([bytes]).stream().pipeThrough(new DecompressionStream("deflate"));
    return new Kind(await new Response(stream).arrayBuffer());
  };
  const points = await unpack(data.points, Uint16Array), count = points.length / 3;
  const parts = await unpack(data.parts, Uint8Array);
  const quads = await unpack(data.quads, Int32Array), elements = quads.length / 4;
  for (let i = 0; i < quads.length; i++) if (i % elements) quads[i] += quads[i - 1];
  for (const result of data.results) {
    const steps = await unpack(result.values, Int8Array);
    result.values = Float32Array.from(steps, (step) => (step * Math.abs(step) * result.reach) / 127 ** 2);
  }

  const canvas = root.querySelector("canvas"), context = canvas.getContext("2d");
  const [results, members] = root.querySelectorAll("select"), legend = root.querySelector(".bar");
  const crown = root.querySelector("input[type=checkbox]");
  data.results.forEach((result) => results.add(new Option(result.name)));
  data.members.forEach((name) => members.add(new Option(name)));
  const { width, height } = canvas, image = context.createImageData(width, height);
  const depth = new Float32Array(width * height);
  const [xs, ys, zs] = [0, 1, 2].map(() => new Float32Array(count));
  let turn = data.azimuth, tilt = 0.5, zoom = 1, waiting = false;

  function project() {
    const scale = (zoom * height) / Math.hypot(...data.size);
    const [c, s, ct, st] = [Math.cos(turn), Math.sin(turn), Math.cos(tilt), Math.sin(tilt)];
    for (let i = 0; i < count; i++) {
      const x = points[i] / 65535 - data.size[0] / 2, y = points[count + i] / 65535 - data.size[1] / 2;
      const z = points[2 * count + i] / 65535 - data.size[2] / 2, near = s * x - c * y;
      xs[i] = width / 2 + scale * (c * x + s * y);
      ys[i] = height / 2 - scale * (ct * z - st * near);
      zs[i] = scale * (st * z + ct * near);
    }
  }

  function fill(a, b, c, values, scale) {
    const [ux, uy, uz, vx, vy, vz] = [xs[b] - xs[a], ys[b] - ys[a], zs[b] - zs[a], xs[c] - xs[a], ys[c] - ys[a], zs[c] - zs[a]];
    const area = ux * vy - uy * vx, nx = uy * vz - uz * vy, ny = uz * vx - ux * vz;
    if (Math.abs(area) < 1e-6) return;
    const light = 0.76 + (0.28 * Math.abs(0.86 * area - 0.3 * nx - 0.4 * ny)) / Math.hypot(nx, ny, area);
    const left = Math.max(Math.ceil(Math.min(xs[a], xs[b], xs[c])), 0);
    const right = Math.min(Math.max(xs[a], xs[b], xs[c]), width - 1);
    const bottom = Math.min(Math.max(ys[a], ys[b], ys[c]), height - 1);
    const low = scale.levels[0], step = scale.levels[1] - low, last = scale.colours.length - 1;
    for (let y = Math.max(Math.ceil(Math.min(ys[a], ys[b], ys[c])), 0); y <= bottom; y++) {
      for (let x = left; x <= right; x++) {
        const p = ((x - xs[a]) * vy - (y - ys[a]) * vx) / area, q = (ux * (y - ys[a]) - uy * (x - xs[a])) / area;
        const z = zs[a] + p * uz + q * vz, pixel = y * width + x;
        if (p < -1e-3 || q < -1e-3 || p + q > 1.001 || z <= depth[pixel]) continue;
        let colour = data.grey;
        if (values) {
          const value = values[a] + p * (values[b] - values[a]) + q * (values[c] - values[a]);
          colour = scale.colours[Math.min(Math.max(Math.floor((value - low) / step), 0), last)];
        }
        depth[pixel] = z;
        for (let k = 0; k < 3; k++) image.data[4 * pixel + k] = colour[k] * light;
      }
    }
  }

  function fillQuad(e, values, scale) {
    fill(quads[e], quads[elements + e], quads[2 * elements + e], values, scale);
    fill(quads[e], quads[2 * elements + e], quads[3 * elements + e], values, scale);
  }

  // An outline wherever the depth jumps.
  function outline() {
    for (let pixel = 0; pixel < depth.length - width; pixel++) {
      const jumps = (other) => Math.abs(depth[pixel] - depth[other]) > 14;
      if (jumps(pixel + 1) || jumps(pixel + width)) image.data.fill(90, 4 * pixel, 4 * pixel + 3);
    }
  }

  function draw() {
    waiting = false;
    const result = data.results[results.selectedIndex], member = members.selectedIndex;
    const scale = result.scales[member];
    project();
    depth.fill(-Infinity);
    image.data.fill(255);
    for (let e = 0; e < parts.length; e++) {
      if (!member || parts[e] >> 1 === member - 1) fillQuad(e, parts[e] & 1 ? null : result.values, scale);
    }
    outline();
    // The crown wall is translucent: the pictures with it and without it are mixed.
    if (crown?.checked && !member) {
      const pixels = image.data, bare = pixels.slice();
      for (let e = parts.length; e < elements; e++) fillQuad(e, null, scale);
      for (let i = 0; i < bare.length; i++) pixels[i] = bare[i] + data.opacity * (pixels[i] - bare[i]);
      outline();
    }
    context.putImageData(image, 0, 0);
    legend.replaceChildren(...scale.levels.map((level, band) => {
      const swatch = document.createElement("span");
      swatch.append(Object.assign(document.createElement("i"), { textContent: level }));
      swatch.style.borderTopColor = scale.colours[band] ? `rgb(${scale.colours[band]})` : "transparent";
      return swatch;
    }));
  }

  function redraw() {
    if (!waiting) requestAnimationFrame(draw);
    waiting = true;
  }

  let held = null;
  canvas.onpointerdown = (event) => { held = event; canvas.setPointerCapture(event.pointerId); };
  canvas.onpointerup = canvas.onpointercancel = () => { held = null; };
  canvas.onpointermove = (event) => {
    if (!held) return;
    turn -= (event.clientX - held.clientX) / 150;
    tilt = Math.min(Math.max(tilt + (event.clientY - held.clientY) / 150, -Math.PI / 2), Math.PI / 2);
    held = event;
    redraw();
  };
  root.querySelector("input").oninput = (event) => { zoom = 2 ** event.target.value; redraw(); };
  results.onchange = members.onchange = draw;
  if (crown) crown.onchange = draw;
  draw();
  root.classList.add("live");
})();
