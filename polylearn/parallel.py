"""Running one task on many items: here or on an executor, with a progress bar."""

import pickle
from collections.abc import Callable, Sequence
from concurrent.futures import Executor, ProcessPoolExecutor, as_completed
from typing import TypeVar

from polylearn.errors import PolylearnError, warning_once

Item = TypeVar("Item")
Result = TypeVar("Result")


def run_all(
    task: Callable[[Item], Result],
    items: Sequence[Item],
    executor: Executor | None,
    progress: bool | None,
    title: str,
    unit: str,
    sizes: Sequence[int] | None = None,
) -> list[Result]:
    """The task's results, in the order of the items.

    The bar counts `sizes`, one an item by default, and shows by default only in a terminal.
    """
    from tqdm import tqdm

    if executor is not None and not hasattr(executor, "submit"):
        raise PolylearnError(
            f"executor must be one such as ProcessPoolExecutor(), not {executor!r:.60}."
        )
    if isinstance(executor, ProcessPoolExecutor):
        _require_pickles(task)
    work = list(sizes or [1] * len(items))
    hidden = None if progress is None else not progress
    results = {}
    with tqdm(total=sum(work), desc=title, unit=unit, disable=hidden, leave=False) as bar:
        if executor is None:
            with warning_once():
                for i, item in enumerate(items):
                    results[i] = task(item)
                    bar.update(work[i])
        else:
            largest_first = sorted(range(len(items)), key=lambda i: -work[i])
            futures = {executor.submit(task, items[i]): i for i in largest_first}
            try:
                for future in as_completed(futures):
                    results[futures[future]] = future.result()
                    bar.update(work[futures[future]])
            finally:
                for future in futures:
                    future.cancel()
    return [results[i] for i in range(len(items))]


def _require_pickles(task: object) -> None:
    try:
        pickle.dumps(task)
    except (pickle.PicklingError, AttributeError, TypeError) as error:
        raise PolylearnError(
            f"the work cannot be sent to another process ({error}). Replace each lambda, local "
            "function or local class by SymPy expressions or by one at the top level of a module, "
            "or use a ThreadPoolExecutor."
        ) from None
