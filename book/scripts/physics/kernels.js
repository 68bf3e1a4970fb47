// brmlib's own kernels as WebAssembly, and the memory that they work in.

const PAGES = 128; // of 64 KiB
const RESULT = 8; // the addresses at which a kernel leaves its result, or an error
const ERROR = 16;
const STACK = 2 ** 16; // the stack grows down from here, and the arrays up
const CACHE_LINE = 64;

// A bump allocator over the WebAssembly memory, which holds one ring at a time.
class Memory {
  constructor() {
    this.wasm = new WebAssembly.Memory({ initial: PAGES });
    this.clear();
  }

  clear() {
    this.free = STACK;
  }

  zeros(Type, ...shape) {
    const size = shape.reduce((product, side) => product * side);
    const array = new Type(this.wasm.buffer, this.free, size);
    array.shape = shape;
    this.free += CACHE_LINE * Math.ceil(array.byteLength / CACHE_LINE);
    new Uint8Array(this.wasm.buffer).fill(0, array.byteOffset, this.free);
    return array;
  }

  copyOf(Type, values) {
    const array = this.zeros(Type, values.length);
    array.set(values);
    return array;
  }
}

// Numba passes an array as two unused pointers, its size, item size, data, shape and strides.
function asArguments(value) {
  if (value === null) {
    return [0];
  }
  if (typeof value === "number") {
    return [BigInt(value)];
  }
  const itemSize = value.BYTES_PER_ELEMENT;
  const shape = value.shape ?? [value.length];
  const strides = shape.length === 2 ? [shape[1] * itemSize, itemSize] : [itemSize];
  const sizes = [BigInt(value.length), BigInt(itemSize)];
  return [0, 0, ...sizes, value.byteOffset, ...shape.map(BigInt), ...strides.map(BigInt)];
}

// A function for one kernel, which takes its arguments by name. Converting them all for every
// call fills a full run's memory with garbage, so only the changed ones are converted.
function callable(name, instance, parameters, result) {
  const given = new Map();
  const values = [RESULT, ERROR];
  return (named) => {
    let place = 2; // after RESULT and ERROR
    for (const parameter of parameters) {
      const value = named[parameter];
      let latest = given.get(parameter);
      if (!latest || latest.value !== value) {
        latest = { value, parts: asArguments(value) };
        given.set(parameter, latest);
      }
      for (const part of latest.parts) {
        values[place] = part;
        place += 1;
      }
    }
    if (instance.exports.kernel(...values) !== 0) {
      throw Error(`${name} failed`);
    }
    return Number(result[0]);
  };
}

// Resolves to the `memory`, and a function for each kernel.
export async function loadKernels() {
  const memory = new Memory();
  const result = new BigInt64Array(memory.wasm.buffer, RESULT, 1);
  const env = {
    __linear_memory: memory.wasm,
    __stack_pointer: new WebAssembly.Global({ value: "i32", mutable: true }, STACK),
    __indirect_function_table: new WebAssembly.Table({ initial: 0, element: "anyfunc" }),
    exp: Math.exp,
  };
  const kernels = { memory };
  for (const [name, { code, parameters }] of Object.entries(BRM.engine.kernels)) {
    const bytes = Uint8Array.from(atob(code), (letter) => letter.charCodeAt(0));
    const { instance } = await WebAssembly.instantiate(bytes, { env });
    kernels[name] = callable(name, instance, parameters, result);
  }
  return kernels;
}
