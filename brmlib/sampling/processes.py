"""Running samples in other processes: how a rule gets there, and how the workers end."""

import os
import signal
import sys
import threading
import time
import uuid
from collections.abc import Callable
from concurrent.futures import Executor
from contextlib import ExitStack, suppress
from functools import partial
from weakref import WeakValueDictionary

import cloudpickle
import psutil

from ..identity import Model
from .plan import Plan
from .sample import Outcome

_REGISTRY = threading.Lock()  # cloudpickle has one list of modules for all threads
_sent: WeakValueDictionary[str, Plan] = WeakValueDictionary()  # by the name of their call


def pool(workers: int) -> Executor:
    import loky  # its processes need no `if __name__ == "__main__"` in the user's script

    made: Executor = loky.ProcessPoolExecutor(workers, initializer=_begin, initargs=(os.getpid(),))
    return made


def _begin(parent_id: int) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is for the parent, which ends the workers
    threading.Thread(target=_exit_after, args=(parent_id,), daemon=True).start()


def _exit_after(parent_id: int) -> None:
    """A parent that is killed cannot end its workers, which would wait for it for ever."""
    with suppress(psutil.NoSuchProcess):
        parent = psutil.Process(parent_id)
        while parent.is_running() and parent.status() != psutil.STATUS_ZOMBIE:
            time.sleep(0.5)
    os._exit(1)


def task(plan: Plan) -> Callable[[int], Outcome]:
    """A function that runs the sample of an index in any process, under the rule as it is now."""
    signature = plan.rule_signature()
    modules = {kind.__module__ for kind in type(plan.model).__mro__ if issubclass(kind, Model)}
    users = {name for name in modules & sys.modules.keys() if name.split(".")[0] != "brmlib"}
    # Otherwise a worker would import these from their files, and miss what has changed since.
    with _REGISTRY, ExitStack() as afterwards:
        for name in users - cloudpickle.list_registry_pickle_by_value():
            cloudpickle.register_pickle_by_value(sys.modules[name])
            afterwards.callback(cloudpickle.unregister_pickle_by_value, sys.modules[name])
        parcel = cloudpickle.dumps((plan, signature))
    call = uuid.uuid4().hex
    _sent[call] = plan
    return partial(_run_sample, call, parcel)


def _run_sample(call: str, parcel: bytes, index: int) -> Outcome:
    """A unique `call` stops Dask from reusing an earlier or cancelled task."""
    if call in _sent:  # unpickling it in the user's own process would overwrite the user's class
        return _sent[call].run_sample(index)
    plan: Plan
    plan, signature = cloudpickle.loads(parcel)
    if plan.rule_signature() != signature:
        raise RuntimeError(
            f"{type(plan.model).__name__} follows a different rule in a worker than here. Workers "
            "read any other module that the rule uses from disk, once, so they miss later changes "
            "to it. Put those values on self, or in the module that defines the class"
        )
    return plan.run_sample(index)
