// The WebAssembly instance and a stack allocator over its memory. Matrices own ordinary arrays:
// a routine opens a `scratch` scope, copies in, runs kernels and copies out.
import { MorError } from '../errors.js';
import { kernelBinary } from '../generated/kernel-binary.js';
import type { DenseKernels } from './dense-kernels.js';

const PAGE_DOUBLES = 8192;
const MAX_PAGES = 65536;
/** Untouched pages cost nothing, and small problems then never grow the memory again. */
const MIN_PAGES = 512;

/** The kernels. Set by the first `scratch`. */
export let kernels: DenseKernels;

/** The arena as doubles. Growth replaces this view, so never keep it across an allocation. */
export let heap: Float64Array;

let memory: WebAssembly.Memory | undefined;
let top = 0;

function instantiate(): WebAssembly.Memory {
  const text = atob(kernelBinary);
  const binary = new Uint8Array(text.length);
  for (let i = 0; i < text.length; i++) binary[i] = text.charCodeAt(i);
  if (!WebAssembly.validate(binary)) {
    throw new MorError(
      'unsupported',
      'This JavaScript engine lacks WebAssembly SIMD. Use Node 20 or a browser from 2023 on.',
    );
  }
  const { exports } = new WebAssembly.Instance(new WebAssembly.Module(binary));
  const instanceMemory = exports.memory as WebAssembly.Memory;
  instanceMemory.grow(MIN_PAGES);
  kernels = exports as unknown as DenseKernels;
  heap = new Float64Array(instanceMemory.buffer);
  top = kernels.firstFreeOffset();
  return instanceMemory;
}

/** Runs `work` and frees everything that it allocated. Scopes nest. */
export function scratch<T>(work: () => T): T {
  memory ??= instantiate();
  const mark = top;
  try {
    return work();
  } finally {
    top = mark;
  }
}

/** The offset of `count` uninitialised doubles, on a cache line. Only inside `scratch`. */
export function allocate(count: number): number {
  const offset = top;
  const end = offset + Math.ceil(count / 8) * 8;
  if (end > heap.length) grow(end);
  top = end;
  return offset;
}

function grow(doubles: number): void {
  const current = (memory ??= instantiate());
  const needed = Math.ceil(doubles / PAGE_DOUBLES);
  const pages = Math.max(needed, Math.min(MAX_PAGES, Math.ceil(1.25 * needed)));
  try {
    current.grow(pages - heap.length / PAGE_DOUBLES);
  } catch (cause) {
    const size = (doubles / 2 ** 27).toFixed(1);
    throw new MorError(
      'too-large',
      `This step needs ${size} GiB of workspace; WebAssembly offers at most 4 GiB.`,
      { cause },
    );
  }
  heap = new Float64Array(current.buffer);
}
