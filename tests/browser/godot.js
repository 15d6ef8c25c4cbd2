// Has Godot compile some shaders, and draw the last of them on a sphere.

// This is Godot's smallest window. A smaller frame would show only a corner of it.
const frame = Object.assign(document.createElement("iframe"), { width: 64, height: 64 });
frame.src = "godot/embed.html";
document.body.append(frame);
while (!window.GodotShaderViewer?.loadShader) await new Promise((wake) => setTimeout(wake, 50));
const viewer = window.GodotShaderViewer;

// The viewer reports success whatever happens. Godot's own errors reach only the console.
let errors = [];
frame.contentWindow.console.error = (...parts) => errors.push(parts.join(" "));

// A new material is on the screen by the second frame.
const FRAMES = 2;
const BLANK = "shader_type spatial; render_mode unshaded;";

function canvas(width, height) {
  return Object.assign(document.createElement("canvas"), { width, height }).getContext("2d");
}

function png({ size, texels }) {
  const picture = canvas(...size);
  picture.putImageData(new ImageData(new Uint8ClampedArray(texels), ...size), 0, 0);
  return picture.canvas.toDataURL();
}

async function colorInTheMiddle() {
  for (let i = 0; i < FRAMES; i++) {
    await new Promise((drawn) => frame.contentWindow.requestAnimationFrame(drawn));
  }
  const screen = frame.contentDocument.querySelector("canvas");
  const copy = canvas(screen.width, screen.height);
  copy.drawImage(screen, 0, 0);
  return [...copy.getImageData(screen.width / 2, screen.height / 2, 1, 1).data.slice(0, 3)];
}

export async function run({ sources, draw, atlas }) {
  errors = [];
  sources.forEach((source) => viewer.loadShader(source));
  let outcome = "compiled";
  if (draw && !errors.length) {
    viewer.setParameter("atlas", png(atlas));
    // The viewer first tries to read the picture as a JPEG, and complains.
    errors = [];
    outcome = { color: await colorInTheMiddle() };
  }
  // Godot draws without pause, and the next task must not find this one's colour.
  viewer.loadShader(BLANK);
  return errors.length ? { error: errors.join("\n") } : outcome;
}
