"""Running the kernels with narrower vectors than this processor has."""

from brmlib.kernels.lanes import WIDTH


def narrower_settings() -> list[dict[str, str]]:
    """Environment variables that hold Numba to each narrower register of this processor."""
    settings = []
    if WIDTH > 4:
        settings.append({"NUMBA_CPU_NAME": "x86-64-v3", "NUMBA_CPU_FEATURES": "+avx2"})
    if WIDTH > 2:
        settings.append({"NUMBA_CPU_NAME": "generic"})
    return settings
