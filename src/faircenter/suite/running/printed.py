"""What an outside program prints: lines of row numbers, which are answers, and all the rest."""

import re
import sys

from faircenter.suite.running.check import fault_of_centers
from faircenter.suite.running.instances import Arrays
from faircenter.suite.running.trace import Trace

MOST_LOGGED = 2**20  # bytes for each run

_ANSWER = re.compile(rb"^[ \t]*+-?\d++(?:[ \t]++-?\d++)*+[ \t\r]*+\n", re.MULTILINE)
# No row has so many digits, and Python refuses to read thousands of them.
_DIGITS = 20
_QUOTED = 200  # bytes of the last line, for a message


class Printed:
    """`fault` says what was wrong with the first wrong answer. Nothing after it is read."""

    def __init__(self, arrays: Arrays, k: int, kind: str) -> None:
        self._problem = (arrays, k, kind)
        self._longest_line = 2**20 + 2 * k * _DIGITS
        self._unfinished = self._previous = self._last_text = b""
        self._logged = 0
        self.trace = Trace(arrays, k)
        self.fault: str | None = None

    @property
    def last_words(self) -> str:
        """The last line that was no answer."""
        line = self._last_text.strip().rpartition(b"\n")[2].decode(errors="replace")
        return "".join(it if it.isprintable() else " " for it in line).strip()

    def read(self, data: bytes, seconds: float) -> None:
        """Take the next piece of the standard output."""
        lines, newline, self._unfinished = (self._unfinished + data).rpartition(b"\n")
        lines += newline
        if len(self._unfinished) > self._longest_line:
            # The mark keeps the rest of that line from passing for an answer.
            lines, self._unfinished = lines + self._unfinished + b"\n", b"..."
        for line in _ANSWER.findall(lines):
            if line != self._previous and not self.fault:
                self._take(line, seconds)
        self.log(_ANSWER.sub(b"", lines))

    def close(self, seconds: float, *, whole: bool) -> None:
        """A last line without a line end counts only if `whole`: a kill may have cut a number."""
        if whole and self._unfinished:
            self.read(b"\n", seconds)
        self.log(self._unfinished)
        if self._logged > MOST_LOGGED:
            print(f"\n  {self._logged - MOST_LOGGED:,} more bytes of output were dropped")
        elif self._last_text and not self._last_text.endswith(b"\n"):
            print()

    def log(self, text: bytes) -> None:
        self._last_text = (self._last_text + text[-_QUOTED:])[-_QUOTED:]
        if text and self._logged < MOST_LOGGED:
            sys.stdout.buffer.write(text[: MOST_LOGGED - self._logged])
            sys.stdout.flush()
        self._logged += len(text)

    def _take(self, line: bytes, seconds: float) -> None:
        self._previous = line
        centers = [int(word[:_DIGITS]) for word in line.split()]
        if fault := fault_of_centers(centers, *self._problem):
            self.fault = f"its answer after {seconds:.3f} s: {fault}"
            self.log(line)
        else:
            self.trace.add(seconds, centers)
