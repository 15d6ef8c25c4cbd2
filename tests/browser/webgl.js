// Runs a GLSL ES 3.00 fragment shader in WebGL 2.

const gl = new OffscreenCanvas(1, 1).getContext("webgl2");
if (!gl) throw new Error("there is no WebGL 2");

const COVER = `void main() {
  gl_Position = vec4(float(gl_VertexID & 1) * 4.0 - 1.0, float(gl_VertexID & 2) * 2.0 - 1.0, 0.0, 1.0);
}`;

function texture(unit, filter, internalFormat, [width, height], format, type, data) {
  const made = gl.createTexture();
  gl.activeTexture(gl.TEXTURE0 + unit);
  gl.bindTexture(gl.TEXTURE_2D, made);
  gl.texImage2D(gl.TEXTURE_2D, 0, internalFormat, width, height, 0, format, type, data);
  gl.texParameteri(gl.TEXTURE_2D, gl.TEXTURE_MIN_FILTER, filter);
  gl.texParameteri(gl.TEXTURE_2D, gl.TEXTURE_MAG_FILTER, filter);
  return made;
}

export function run({ source, size, words, row, atlas }) {
  const program = gl.createProgram();
  for (const [stage, code] of [[gl.VERTEX_SHADER, COVER], [gl.FRAGMENT_SHADER, source]]) {
    const shader = gl.createShader(stage);
    gl.shaderSource(shader, `#version 300 es\n${code}`);
    gl.compileShader(shader);
    if (!gl.getShaderParameter(shader, gl.COMPILE_STATUS)) return { error: gl.getShaderInfoLog(shader) };
    gl.attachShader(program, shader);
  }
  gl.linkProgram(program);
  if (!gl.getProgramParameter(program, gl.LINK_STATUS)) return { error: gl.getProgramInfoLog(program) };
  gl.useProgram(program);

  // WebGL has no storage buffers, so the words go into a texture.
  const rows = Math.floor(words.length / row) + 1;
  const padded = new Uint32Array(rows * row);
  padded.set(words);
  texture(0, gl.NEAREST, gl.R32UI, [row, rows], gl.RED_INTEGER, gl.UNSIGNED_INT, padded);
  texture(1, gl.LINEAR, gl.RGBA8, atlas.size, gl.RGBA, gl.UNSIGNED_BYTE, new Uint8Array(atlas.texels));
  gl.uniform1i(gl.getUniformLocation(program, "buffer_words"), 0);
  gl.uniform1i(gl.getUniformLocation(program, "atlas"), 1);

  const target = texture(2, gl.NEAREST, gl.RGBA32UI, size, gl.RGBA_INTEGER, gl.UNSIGNED_INT, null);
  gl.bindFramebuffer(gl.FRAMEBUFFER, gl.createFramebuffer());
  gl.framebufferTexture2D(gl.FRAMEBUFFER, gl.COLOR_ATTACHMENT0, gl.TEXTURE_2D, target, 0);
  gl.viewport(0, 0, ...size);
  gl.drawArrays(gl.TRIANGLES, 0, 3);
  const pixels = new Uint32Array(4 * size[0] * size[1]);
  gl.readPixels(0, 0, ...size, gl.RGBA_INTEGER, gl.UNSIGNED_INT, pixels);
  const error = gl.getError();
  return error ? { error: `WebGL error ${error}` } : { words: [...pixels] };
}
