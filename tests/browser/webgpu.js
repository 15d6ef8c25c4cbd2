// Runs a WGSL module in WebGPU.

const device = await (await navigator.gpu?.requestAdapter())?.requestDevice();
if (!device) throw new Error("there is no WebGPU");

const kinds = [{ buffer: { type: "read-only-storage" } }, { texture: {} }, { sampler: {} }];
const layout = device.createBindGroupLayout({
  entries: kinds.map((kind, binding) => ({ binding, visibility: GPUShaderStage.FRAGMENT, ...kind })),
});

function bind(words, atlas) {
  const buffer = device.createBuffer({
    size: 4 * Math.max(words.length, 1),
    usage: GPUBufferUsage.STORAGE | GPUBufferUsage.COPY_DST,
  });
  device.queue.writeBuffer(buffer, 0, new Uint32Array(words));
  const texture = device.createTexture({
    size: atlas.size,
    format: "rgba8unorm",
    usage: GPUTextureUsage.TEXTURE_BINDING | GPUTextureUsage.COPY_DST,
  });
  const rows = { bytesPerRow: 4 * atlas.size[0] };
  device.queue.writeTexture({ texture }, new Uint8Array(atlas.texels), rows, atlas.size);
  const repeat = { addressModeU: "repeat", addressModeV: "repeat" };
  const sampler = device.createSampler({ ...repeat, magFilter: "linear", minFilter: "linear" });
  const resources = [{ buffer }, texture.createView(), sampler];
  const entries = resources.map((resource, binding) => ({ binding, resource }));
  return device.createBindGroup({ layout, entries });
}

export async function run({ source, size, words, atlas }) {
  device.pushErrorScope("validation");
  const module = device.createShaderModule({ code: source });
  const format = "rgba32uint";
  const pipeline = device.createRenderPipeline({
    layout: device.createPipelineLayout({ bindGroupLayouts: [layout] }),
    vertex: { module },
    fragment: { module, targets: [{ format }] },
  });
  const usage = GPUTextureUsage.RENDER_ATTACHMENT | GPUTextureUsage.COPY_SRC;
  const texture = device.createTexture({ size, format, usage });
  const bytesPerRow = 16 * size[0];
  const buffer = device.createBuffer({
    size: bytesPerRow * size[1],
    usage: GPUBufferUsage.COPY_DST | GPUBufferUsage.MAP_READ,
  });

  const encoder = device.createCommandEncoder();
  const pass = encoder.beginRenderPass({
    colorAttachments: [{ view: texture.createView(), loadOp: "clear", storeOp: "store" }],
  });
  pass.setPipeline(pipeline);
  pass.setBindGroup(0, bind(words, atlas));
  pass.draw(3);
  pass.end();
  encoder.copyTextureToBuffer({ texture }, { buffer, bytesPerRow }, size);
  device.queue.submit([encoder.finish()]);
  const error = await device.popErrorScope();
  if (error) return { error: error.message };
  await buffer.mapAsync(GPUMapMode.READ);
  return { words: [...new Uint32Array(buffer.getMappedRange())] };
}
