"""brmlib's kernels as WebAssembly, made by retargeting Numba's LLVM output.

`compile_kernels` runs this file in a process of its own, because Numba has to be told about the
browser's 128-bit registers before it starts, and gives no LLVM code for what comes from its cache.
"""

import base64
import inspect
import json
import os
import re
import subprocess
import sys
import tempfile
from typing import Any

from . import ROOT

_TRIPLE = "wasm32-unknown-unknown"
_FEATURES = "+simd128,+bulk-memory,+nontrapping-fptoint,+mutable-globals"
_PROVIDED = {"exp"}  # by scripts/physics/kernels.js
# LLVM turns the generator's c + (c << 3) into a product, which browsers have to emulate slowly.
_NINEFOLD = re.compile(r"(?P<result>%\S+) = mul <2 x i64> (?P<factor>%\S+), splat \(i64 9\)")
_SYMBOL = re.compile(r'@"?([\w.$]+)')


def compile_kernels() -> dict[str, object]:
    """For each kernel, its `code` in base64 and its `parameters` in order."""
    environment = {key: value for key, value in os.environ.items() if not key.startswith("NUMBA_")}
    with tempfile.TemporaryDirectory() as empty:
        environment |= {"NUMBA_CPU_NAME": "generic", "NUMBA_CACHE_DIR": empty}
        command = [sys.executable, "-m", __name__]
        done = subprocess.run(command, cwd=ROOT, env=environment, capture_output=True)
    if done.returncode:
        reason = done.stderr.decode(errors="replace")[-3_000:]
        raise RuntimeError(f"the kernels could not be compiled to WebAssembly:\n{reason}")
    return dict(json.loads(done.stdout))


def to_wasm(text: str, name: str, *, draws: bool = False) -> bytes:
    """The function `name` of some LLVM code, as a module that exports it as `kernel`.

    The object file needs no linker, as long as the function calls nothing and has no data. A
    function that `draws` random numbers has its slow products replaced.
    """
    import llvmlite.binding as llvm

    alone = _function_alone(text, name)
    if draws:
        alone = _without_ninefolds(alone, name)
    llvm.initialize_all_targets()
    llvm.initialize_all_asmprinters()
    target = llvm.Target.from_triple(_TRIPLE)
    machine = target.create_target_machine(features=_FEATURES, opt=3, codemodel="default")
    module = llvm.parse_assembly(alone)
    module.triple = _TRIPLE
    module.data_layout = str(machine.target_data)
    module.verify()
    return bytes(machine.emit_object(module))


def _function_alone(text: str, name: str) -> str:
    """LLVM code for one function, with the declarations and metadata that it refers to."""
    pattern = rf'^(define [^\n]*@"?{re.escape(name)}"?\(.*?)\n(.*?^}})'
    head, body = re.findall(pattern, text, re.MULTILINE | re.DOTALL)[0]
    head = re.sub(r"@\S+?\(", "@kernel(", head, count=1)
    head = head[: head.rindex(")") + 1] + ' "wasm-export-name"="kernel" {'

    used = set(_SYMBOL.findall(body))
    foreign = {symbol for symbol in used - _PROVIDED if not symbol.startswith("llvm.")}
    if foreign:
        raise RuntimeError(f"{name} needs {sorted(foreign)}: a kernel must not allocate or raise")
    lines = [head, body]
    for line in text.splitlines():
        is_metadata = re.match(r"!\d+ =", line)
        is_used = line.startswith("declare") and _SYMBOL.findall(line)[0] in used
        if is_metadata or is_used:
            lines.append(line)
    return re.sub(r" #\d+", "", "\n".join(lines))  # without the host's attributes


def _without_ninefolds(code: str, name: str) -> str:
    """If the pattern stopped matching, the results would be right, and the page silently slower."""
    rewritten, count = _NINEFOLD.subn(_as_shift, code)
    if count == 0:
        raise RuntimeError(
            f"_NINEFOLD matches nothing in {name}; see 'After an upgrade of Numba' in book/code.md"
        )
    return rewritten


def _as_shift(product: re.Match[str]) -> str:
    eightfold = f"%eightfold{product.start()}"
    return (
        f"{eightfold} = shl <2 x i64> {product['factor']}, splat (i64 3)\n"
        f"{product['result']} = add <2 x i64> {eightfold}, {product['factor']}"
    )


def _described(kernel: Any, version: int = 0, *, draws: bool = False) -> dict[str, object]:
    """The WebAssembly and parameter names of one compiled `version` of a Numba kernel.

    A parameter that is None in this version is listed, but is not used.
    """
    signature = kernel.signatures[version]
    name = kernel.overloads[signature].fndesc.mangled_name
    code = to_wasm(kernel.inspect_llvm(signature), name, draws=draws)
    return {
        "code": base64.b64encode(code).decode(),
        "parameters": list(inspect.signature(kernel.py_func).parameters),
    }


def _kernels() -> dict[str, object]:
    import numpy as np

    import brmlib as brm
    from brmlib.kernels import engine, generator, multispin, per_bus

    # Numba compiles each version as it is first called.
    for model in (brm.BusRoute(), brm.ModelZ(), brm.ModelY()):
        brm.Ring(model, 100, seed=1).run(1)
    generator.fill(np.zeros(8, np.uint64), np.zeros(32, np.uint64))
    return {
        "multispin": _described(multispin.advance, draws=True),
        "byGap": _described(per_bus.advance, version=0, draws=True),
        "byAge": _described(per_bus.advance, version=1, draws=True),
        "tabulateAges": _described(per_bus.tabulate_ages),
        "toHeadways": _described(engine.to_headways),
        "fill": _described(generator.fill, version=-1, draws=True),
    }


if __name__ == "__main__":
    json.dump(_kernels(), sys.stdout)
